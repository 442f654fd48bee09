import { type Diagnostic, inSourceOrder, positionIn, type SourceLine } from '../../../source/diagnostic.js';
import type { DialectName } from '../../front-end.js';
import { allows, FEATURES, type Feature, type Form, type Language } from './dialect.js';

/** The kinds of compile-time mistake that some dialect has a code for. */
export type ProblemKind =
  | 'lineNumber'
  | 'target'
  | 'statement'
  | 'readList'
  | 'expression'
  | 'parameters'
  | 'quote'
  | 'constant'
  | 'function'
  | 'incomplete'
  | 'dim'
  | 'functionTwice'
  | 'printList'
  | 'misplacedString'
  | 'next'
  | 'misplacedRelation'
  | 'relation'
  | 'lineLength'
  | 'bookName'
  | 'fetch'
  | 'closingBracket'
  | 'openingBracket'
  | 'rank'
  | 'arrayTwice'
  | 'complexity'
  | 'memory'
  | 'character'
  | 'missingLine'
  | 'undefinedFunction'
  | 'arguments'
  | 'direct'
  | 'other';

/** A place in the source, with the number of its BASIC line once that is known. */
export interface Place {
  readonly source: SourceLine;
  readonly at: number;
  readonly line?: number;
}

export interface Problem {
  readonly kind: ProblemKind;
  readonly message: string;
  readonly hint?: string;
  /** The other dialects that have the form which is refused. */
  readonly owners?: readonly DialectName[];
  readonly related?: { readonly place: Place; readonly message: string };
}

/** Collects a file's diagnostics. */
export class Problems {
  private readonly found: Diagnostic[] = [];
  /** Set by something that parses, but was most likely meant for another dialect. */
  isSuspect = false;
  readonly owners = new Map<Diagnostic, readonly DialectName[]>();

  constructor(readonly language: Language) {}

  get diagnostics(): Diagnostic[] {
    return inSourceOrder(this.found);
  }

  error(place: Place, problem: Problem): void {
    this.add('error', place, problem);
  }

  warning(place: Place, problem: Problem): void {
    this.add('warning', place, problem);
  }

  /** An error under `--strict`, and otherwise a warning. */
  doubt(place: Place, problem: Problem): void {
    this.add(this.language.strict ? 'error' : 'warning', place, problem);
  }

  /** Reports the form unless the dialect allows it. */
  require(place: Place, form: Form, kind?: ProblemKind): void {
    if (!allows(this.language, form)) this.error(place, refusal(this.language, form, kind));
  }

  private add(severity: Diagnostic['severity'], place: Place, { kind, message, hint, related, owners }: Problem): void {
    const worded = (severity === 'error' && this.language.dialect.describe?.(kind, message, place.line)) || message;
    const note = related && {
      related: { ...positionIn(related.place.source, related.place.at), message: related.message },
    };
    const diagnostic = { ...positionIn(place.source, place.at), severity, message: worded, hint, ...note };
    this.found.push(diagnostic);
    if (owners) this.owners.set(diagnostic, owners);
  }
}

/** Why a form is not allowed, and where it would be. */
export function refusal({ dialect, relatives }: Language, form: Form, kind: ProblemKind = 'statement'): Problem {
  const what = form in FEATURES ? FEATURES[form as Feature] : `"${form}"`;
  if (dialect.tolerated.has(form))
    return {
      kind,
      message: `${what} is not allowed by the manual of ${dialect.title}`,
      hint: 'it is accepted without --strict',
    };
  const owners = relatives.filter((other) => other.forms.has(form)).map(({ option }) => option);
  return { kind, message: `${what} is not part of ${dialect.title}`, owners };
}
