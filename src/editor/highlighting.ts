import { type Range, type SemanticTokens, SemanticTokensBuilder } from 'vscode-languageserver';
import type { NameUse, SourceSpan, Word } from '../source/outline.js';
import type { Program } from './program.js';

const TYPES = ['keyword', 'function', 'number', 'string', 'comment', 'variable', 'parameter', 'label'] as const;
const MODIFIERS = ['declaration', 'modification', 'defaultLibrary'] as const;

export const LEGEND = { tokenTypes: [...TYPES], tokenModifiers: [...MODIFIERS] };

type TokenClass = readonly [type: (typeof TYPES)[number], modifier?: (typeof MODIFIERS)[number]];

const WORD_CLASSES: Record<Word['kind'], TokenClass> = {
  keyword: ['keyword'],
  builtin: ['function', 'defaultLibrary'],
  number: ['number'],
  string: ['string'],
  remark: ['comment'],
};

const NAME_TYPES: Record<NameUse['kind'], TokenClass[0]> = {
  variable: 'variable',
  array: 'variable',
  parameter: 'parameter',
  function: 'function',
  subprogram: 'function',
};

const NAME_MODIFIERS: Record<NameUse['role'], TokenClass[1]> = {
  declaration: 'declaration',
  assignment: 'modification',
  use: undefined,
};

/** Colours each token as the parser read it. An editor's own patterns cannot do that for a line like `FORI=ATOB`. */
export function semanticTokensOf(program: Program, within?: Range): SemanticTokens {
  const { numbers, references, names, words } = program.outline;
  const isWanted = ({ source: { row } }: SourceSpan): boolean =>
    !within || (row > within.start.line && row <= within.end.line + 1);
  const classified = <T extends SourceSpan>(spans: readonly T[], classOf: (span: T) => TokenClass) =>
    spans.filter(isWanted).map((span) => ({ span, tokenClass: classOf(span) }));
  const tokens = [
    ...classified(numbers, () => ['label', 'declaration']),
    ...classified(references, () => ['label']),
    ...classified(names, ({ kind, role }) => [NAME_TYPES[kind], NAME_MODIFIERS[role]]),
    ...classified(words, ({ kind }) => WORD_CLASSES[kind]),
  ].sort(({ span: a }, { span: b }) => a.source.row - b.source.row || a.at - b.at);
  const builder = new SemanticTokensBuilder();
  for (const { span, tokenClass } of tokens) {
    const [{ start }, [type, modifier]] = [program.rangeOf(span), tokenClass];
    const bits = modifier ? 1 << MODIFIERS.indexOf(modifier) : 0;
    builder.push(start.line, start.character, span.end - span.at, TYPES.indexOf(type), bits);
  }
  return { data: builder.build().data };
}
