/** How the parser and the checker report errors and warnings. */
import type { Code } from '../../../../source/codes.js';
import { type Diagnostic, inSourceOrder, positionIn, type SourceLine } from '../../../../source/diagnostic.js';
import type { Word } from '../../../../source/outline.js';
import type { Span } from '../../../../source/span.js';
import { allows, type Language } from './dialect.js';
import { type Feature, FEATURES, type Form } from './forms.js';

/** A span of a source line, with the line's BASIC number once that is known. */
export interface SourceSpan extends Span {
  readonly source: SourceLine;
  readonly line?: number;
}

/** Another span of the same line. */
export const partOf = ({ source, line }: Pick<SourceSpan, 'source' | 'line'>, { at, end }: Span): SourceSpan => ({
  source,
  line,
  at,
  end,
});

export interface Problem {
  readonly code: Code;
  /**
   * For a refused form, the error that the original system would have reported. BEYSIK picks its error number by it.
   */
  readonly seenAs?: Code;
  readonly message: string;
  readonly hint?: string;
  /** The form or the quote that is at fault. If another dialect has it, the driver can suggest that dialect. */
  readonly construct?: string;
  readonly related?: { readonly span: SourceSpan; readonly message: string };
}

/**
 * A span that the parser has classified, for the outline. The parser may backtrack or refine its view, so of two tokens
 * with the same start, the later is right.
 */
export interface Token extends Span {
  readonly kind: Word['kind'] | 'variable' | 'array' | 'function' | 'line';
}

/** Collects a file's diagnostics. */
export class Problems {
  private readonly found: Diagnostic[] = [];
  /** The `construct` of each diagnostic that has one. */
  readonly refused = new Map<Diagnostic, string>();

  /** If `tokens` is given, the parser adds each token to it. Only an outline needs them. */
  constructor(
    readonly language: Language,
    readonly tokens?: Token[],
  ) {}

  get diagnostics(): Diagnostic[] {
    return inSourceOrder(this.found);
  }

  error(span: SourceSpan, problem: Problem): void {
    this.add('error', span, problem);
  }

  warning(span: SourceSpan, problem: Problem): void {
    this.add('warning', span, problem);
  }

  /** Reports an error under `--strict`, and otherwise a warning. */
  doubt(span: SourceSpan, problem: Problem): void {
    this.add(this.language.strict ? 'error' : 'warning', span, problem);
  }

  /** Reports the form unless the dialect allows it. */
  require(span: SourceSpan, form: Form, seenAs?: Code): void {
    if (!allows(this.language, form)) this.error(span, refusal(this.language, form, seenAs));
  }

  private add(severity: Diagnostic['severity'], span: SourceSpan, problem: Problem): void {
    const { code, seenAs = code, message, hint, related, construct } = problem;
    const worded = (severity === 'error' && this.language.dialect.describe?.(seenAs, message, span.line)) || message;
    const note = related && {
      related: { ...positionIn(related.span.source, related.span), message: related.message },
    };
    const diagnostic = { ...positionIn(span.source, span), severity, code, message: worded, hint, ...note };
    this.found.push(diagnostic);
    if (construct) this.refused.set(diagnostic, construct);
  }
}

/** The error for a form that is not allowed, which says whether `--strict` or the dialect is the reason. */
export function refusal({ dialect }: Language, form: Form, seenAs: Code = 'unknown-statement'): Problem {
  const what = form in FEATURES ? FEATURES[form as Feature] : `"${form}"`;
  if (dialect.tolerated.has(form))
    return {
      code: 'not-in-manual',
      seenAs,
      message: `${what} is not allowed by the manual of ${dialect.title}`,
      hint: 'it is accepted without --strict',
    };
  return { code: 'not-in-dialect', seenAs, message: `${what} is not part of ${dialect.title}`, construct: form };
}

/** The warning for a statement that needs the compiler at run time, when it is built into a standalone module. */
export const needsCompiler = (line: number): Problem => ({
  code: 'needs-compiler',
  message: `A built module cannot compile while it runs, so it will stop at line ${line}`,
  hint: 'use "basjit run" on the source',
});
