import type { SourceLine } from '../../../source/diagnostic.js';
import { isNumbered } from '../../../source/numbering.js';
import type { OutlineBuilder } from '../../../source/outline-builder.js';
import type { LineReference, Outline } from '../../../source/outline.js';
import { withAsciiPunctuation } from '../../../source/punctuation.js';
import { restOf } from '../../../source/span.js';
import { Outliner, finalTokens } from '../shared/outline/lines.js';
import { spelling } from '../shared/outline/names.js';
import type { Language } from '../shared/syntax/dialect.js';
import { parseDirectLine, parseLine } from '../shared/syntax/lines.js';
import type { Token } from '../shared/syntax/problems.js';
import { type Command, parseCommand } from './commands.js';
import type { Step } from './script.js';

/** The outline of a file that has commands or direct operators. `steps` says what each of its lines does. */
export function outlineScript(lines: readonly SourceLine[], steps: readonly Step[], language: Language): Outline {
  const outliner = new Outliner(lines, language, []);
  const normalized = withAsciiPunctuation(lines, language.dialect.quotes);
  // If nothing in the file could ask for input, a bare number after RUN is not a reply, but deletes its line.
  const asks = normalized.some(({ text }) => /^[\s\d]*(input|load|fetch)/i.test(text.replace(/\s/g, '')));
  normalized.forEach((line, index) => {
    const source = lines[index];
    if (steps[index] === 'reply' && (asks || !isNumbered(line))) return;
    if (isNumbered(line)) return outliner.read(source, (problems) => parseLine(line, problems));
    const tokens: Token[] = [];
    const command = parseCommand(line, language, tokens);
    if (!command) outliner.read(source, (problems) => parseDirectLine(line, problems));
    else if ('severity' in command) outliner.builder.unparsed(command, undefined);
    else addCommand(outliner.builder, source, command, finalTokens(tokens));
  });
  return outliner.finish(true);
}

function addCommand(builder: OutlineBuilder, source: SourceLine, command: Command, tokens: readonly Token[]): void {
  const whole = { source, ...restOf(source.text, tokens[0].at) };
  if (command.kind === 'load') builder.merges(whole, 'LOAD');
  if (command.kind === 'renumber')
    builder.doubt(whole, {
      severity: 'error',
      code: 'computed-line',
      message: 'This file renumbers its lines as it runs, so a number may mean two lines',
      hint: 'remove the command',
    });
  for (const token of tokens) {
    const span = { source, at: token.at, end: token.end };
    if (token.kind === 'keyword' || token.kind === 'string') builder.words.push({ ...span, kind: token.kind });
    else if (command.kind === 'renumber') builder.words.push({ ...span, kind: 'number' });
    else builder.references.push({ ...span, line: Number(spelling(source, token)), ...useOf(command, source, token) });
  }
}

function useOf({ kind }: Command, { text }: SourceLine, { at, end }: Token): Pick<LineReference, 'role' | 'picks'> {
  if (kind === 'run') return { role: 'jump' };
  // The first comma of SAVE only separates the book's name from the range.
  const before = text.slice(0, at).replace(/^.*['"’”]\s*,?/, '');
  const isAlone = kind !== 'save' && !text.includes(',', end);
  return { role: 'mention', picks: before.includes(',') ? 'upTo' : isAlone ? 'equal' : 'from' };
}
