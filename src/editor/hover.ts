import { type Hover, type MarkupContent, MarkupKind, type Position } from 'vscode-languageserver';
import type { SourceSpan, Word } from '../source/outline.js';
import { printable } from '../source/render.js';
import { type Subject, subjectAt } from './navigation.js';
import { spansOf, type Program, textOf } from './program.js';
import { type Term, termsFor } from './terms.js';

/** Shows what a keyword means, the line that a number refers to, or the line that defines a name. */
export async function hoverAt(program: Program, position: Position, hasMarkdown: boolean): Promise<Hover | null> {
  const span = program.spanAt(spansOf(program.outline), position);
  if (!span) return null;
  const subject = subjectAt(program, position);
  const terms = subject?.span === span ? [] : await termsAt(program, span as Word, position);
  const contents = subject?.span === span ? described(subject) : terms.length > 0 && explained(terms, hasMarkdown);
  return contents ? { contents, range: program.rangeOf(span) } : null;
}

async function termsAt(program: Program, word: Word, { character }: Position): Promise<Term[]> {
  if (word.kind === 'number' || word.kind === 'string') return [];
  // A remark's span includes the keyword that starts it, and only that keyword has a meaning to show.
  const [written] = word.kind === 'remark' ? (/^\w+|^./.exec(textOf(word)) ?? ['']) : [textOf(word)];
  const isOnIt = character <= program.rangeOf(word).start.character + written.length;
  return isOnIt ? termsFor(await program.vocabulary(), written) : [];
}

/** Describes a line number or a name. The result is never Markdown, since it quotes the program. */
function described({ span, definitions, occurrences }: Subject): MarkupContent {
  const quoted = ({ source }: SourceSpan): string => printable(source.text.trim());
  const asText = (...paragraphs: string[]): MarkupContent => ({
    kind: MarkupKind.PlainText,
    value: paragraphs.join('\n\n'),
  });
  if ('key' in span) return asText(`${span.kind} ${textOf(span)}`, ...definitions.slice(0, 1).map(quoted));
  if ('role' in span) return asText(definitions.length > 0 ? quoted(definitions[0]) : `There is no line ${span.line}`);
  const count = occurrences.length - definitions.length;
  return asText(`${count || 'No'} ${count === 1 ? 'reference' : 'references'} to line ${span.line}`);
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
