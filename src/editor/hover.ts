import { type Hover, type MarkupContent, MarkupKind, type Position } from 'vscode-languageserver';
import type { Piece, Word } from '../source/outline.js';
import { printable } from '../source/render.js';
import { type Subject, subjectAt } from './navigation.js';
import { piecesOf, type Program, textOf } from './program.js';
import { type Term, termsFor } from './terms.js';

/** What a word means, the line that a number names, or the line that defines a name. */
export async function hoverAt(program: Program, position: Position, hasMarkdown: boolean): Promise<Hover | null> {
  const piece = program.pieceAt(piecesOf(program.outline), position);
  if (!piece) return null;
  const subject = subjectAt(program, position);
  const terms = subject?.piece === piece ? [] : await termsAt(program, piece as Word, position);
  const contents = subject?.piece === piece ? described(subject) : terms.length > 0 && explained(terms, hasMarkdown);
  return contents ? { contents, range: program.rangeOf(piece) } : null;
}

async function termsAt(program: Program, word: Word, { character }: Position): Promise<Term[]> {
  if (word.kind === 'number' || word.kind === 'string') return [];
  // A remark is one piece with the word that starts it.
  const [written] = word.kind === 'remark' ? (/^\w+|^./.exec(textOf(word)) ?? ['']) : [textOf(word)];
  const isOnIt = character <= program.rangeOf(word).start.character + written.length;
  return isOnIt ? termsFor(await program.vocabulary(), written) : [];
}

/** Always plain text, since it quotes the program. */
function described({ piece, definitions, places }: Subject): MarkupContent {
  const quoted = ({ source }: Piece): string => printable(source.text.trim());
  const plain = (...paragraphs: string[]): MarkupContent => ({
    kind: MarkupKind.PlainText,
    value: paragraphs.join('\n\n'),
  });
  if ('key' in piece) return plain(`${piece.kind} ${textOf(piece)}`, ...definitions.slice(0, 1).map(quoted));
  if ('role' in piece) return plain(definitions.length > 0 ? quoted(definitions[0]) : `There is no line ${piece.line}`);
  const count = places.length - definitions.length;
  return plain(`${count || 'No'} ${count === 1 ? 'reference' : 'references'} to line ${piece.line}`);
}

function explained(terms: readonly Term[], hasMarkdown: boolean): MarkupContent {
  const inMarkdown = ({ form, meaning }: Term): string =>
    `\`\`\`basic\n${form}\n\`\`\`\n${meaning.replace(/[\\`*_[\]<>$&]/g, '\\$&')}`;
  const inText = ({ form, meaning }: Term): string => `${form}\n${meaning}`;
  return {
    kind: hasMarkdown ? MarkupKind.Markdown : MarkupKind.PlainText,
    value: terms.map(hasMarkdown ? inMarkdown : inText).join('\n\n'),
  };
}
