import type { Code } from '../../../source/codes.js';
import { type Diagnostic, inSourceOrder, positionIn, type SourceLine } from '../../../source/diagnostic.js';
import type { Span } from '../../../source/span.js';
import type { DialectName } from '../../front-end.js';
import { allows, FEATURES, type Feature, type Form, type Language } from './dialect.js';

/** A place in the source, with the number of its BASIC line once that is known. */
export interface Place extends Span {
  readonly source: SourceLine;
  readonly line?: number;
}

/** A part of the line that `place` is on. */
export const partOf = ({ source, line }: Pick<Place, 'source' | 'line'>, { at, end }: Span): Place => ({
  source,
  line,
  at,
  end,
});

export interface Problem {
  readonly code: Code;
  /** For a form that is refused, the mistake that the original system would have taken it for. */
  readonly seenAs?: Code;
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
  require(place: Place, form: Form, seenAs?: Code): void {
    if (!allows(this.language, form)) this.error(place, refusal(this.language, form, seenAs));
  }

  private add(severity: Diagnostic['severity'], place: Place, problem: Problem): void {
    const { code, seenAs = code, message, hint, related, owners } = problem;
    const worded = (severity === 'error' && this.language.dialect.describe?.(seenAs, message, place.line)) || message;
    const note = related && {
      related: { ...positionIn(related.place.source, related.place), message: related.message },
    };
    const diagnostic = { ...positionIn(place.source, place), severity, code, message: worded, hint, ...note };
    this.found.push(diagnostic);
    if (owners) this.owners.set(diagnostic, owners);
  }
}

/** Why a form is not allowed, and where it would be. */
export function refusal({ dialect, relatives }: Language, form: Form, seenAs: Code = 'unknown-statement'): Problem {
  const what = form in FEATURES ? FEATURES[form as Feature] : `"${form}"`;
  if (dialect.tolerated.has(form))
    return {
      code: 'not-in-manual',
      seenAs,
      message: `${what} is not allowed by the manual of ${dialect.title}`,
      hint: 'it is accepted without --strict',
    };
  const owners = relatives.filter((other) => other.forms.has(form)).map(({ option }) => option);
  return { code: 'not-in-dialect', seenAs, message: `${what} is not part of ${dialect.title}`, owners };
}
