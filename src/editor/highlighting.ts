import { type Range, type SemanticTokens, SemanticTokensBuilder } from 'vscode-languageserver';
import type { NameUse, Piece, Word } from '../source/outline.js';
import type { Program } from './program.js';

const TYPES = ['keyword', 'function', 'number', 'string', 'comment', 'variable', 'parameter', 'label'] as const;
const MODIFIERS = ['declaration', 'modification', 'defaultLibrary'] as const;

export const LEGEND = { tokenTypes: [...TYPES], tokenModifiers: [...MODIFIERS] };

type Look = readonly [type: (typeof TYPES)[number], modifier?: (typeof MODIFIERS)[number]];

const WORD_LOOKS: Record<Word['kind'], Look> = {
  keyword: ['keyword'],
  builtin: ['function', 'defaultLibrary'],
  number: ['number'],
  string: ['string'],
  remark: ['comment'],
};

const NAME_TYPES: Record<NameUse['kind'], Look[0]> = {
  variable: 'variable',
  array: 'variable',
  parameter: 'parameter',
  function: 'function',
  subprogram: 'function',
};

const NAME_MODIFIERS: Record<NameUse['role'], Look[1]> = {
  declaration: 'declaration',
  assignment: 'modification',
  use: undefined,
};

/** What the parser took each word for, which no pattern can tell of `FORI=ATOB`. */
export function semanticTokensOf(program: Program, within?: Range): SemanticTokens {
  const { numbers, references, names, words } = program.outline;
  const isWanted = ({ source: { row } }: Piece): boolean =>
    !within || (row > within.start.line && row <= within.end.line + 1);
  const looking = <T extends Piece>(pieces: readonly T[], lookOf: (piece: T) => Look) =>
    pieces.filter(isWanted).map((piece) => ({ piece, look: lookOf(piece) }));
  const tokens = [
    ...looking(numbers, () => ['label', 'declaration']),
    ...looking(references, () => ['label']),
    ...looking(names, ({ kind, role }) => [NAME_TYPES[kind], NAME_MODIFIERS[role]]),
    ...looking(words, ({ kind }) => WORD_LOOKS[kind]),
  ].sort(({ piece: a }, { piece: b }) => a.source.row - b.source.row || a.at - b.at);
  const builder = new SemanticTokensBuilder();
  for (const { piece, look } of tokens) {
    const [{ start }, [type, modifier]] = [program.rangeOf(piece), look];
    const bits = modifier ? 1 << MODIFIERS.indexOf(modifier) : 0;
    builder.push(start.line, start.character, piece.end - piece.at, TYPES.indexOf(type), bits);
  }
  return { data: builder.build().data };
}
