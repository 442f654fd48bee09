/** Builds a file's outline: its line numbers, references, names and words. */
import type { Diagnostic, SourceLine } from '../../source/diagnostic.js';
import type { Outline, SourceSpan } from '../../source/outline.js';
import { OutlineBuilder, remarkOn } from '../../source/outline-builder.js';
import { restOf, type Span } from '../../source/span.js';
import { Jumps, type Use } from './jumps.js';
import { KEYWORDS, largestNumber, NAME, NUMBER, SIGNIFICANT, storedNumber } from './parser.js';
import { assignedIn, builtinValue, type Line, nodesIn, targetsIn } from './tree.js';

export interface ParsedFile {
  readonly sourceLines: readonly SourceLine[];
  /** Each of the source lines as it was parsed, which may be without its indentation. */
  readonly texts: readonly SourceLine[];
  /** The lines that parse. */
  readonly lines: readonly Line[];
  /** The errors of the lines that do not parse. */
  readonly unparsed: readonly Diagnostic[];
  /** Whether a line that a later one replaces may have run before that. */
  readonly isEdited: boolean;
}

const TOKEN = new RegExp(`"[^"]*"?|${NAME.source}|${NUMBER.source}`, 'g');

export function outlineOf({ sourceLines, texts, lines, unparsed, isEdited }: ParsedFile, strict: boolean): Outline {
  const builder = new OutlineBuilder(sourceLines);
  const trees = new Map(lines.map(({ source, statement }) => [source, nodesIn(statement)]));
  const everyNode = [...trees.values()].flat();
  const jumps = new Jumps(everyNode);
  const assigned = new Set(assignedIn(everyNode).map(({ name }) => name));
  const latest = new Map(texts.map((line) => [storedNumber(line.text), line]));
  const causes = new Map(unparsed.map((cause) => [cause.line, cause]));

  texts.forEach((parsed, index) => {
    const [source, { text }, nodes] = [sourceLines[index], parsed, trees.get(parsed)];
    const indent = source.text.length - text.length;
    const spanOf = ({ at, end }: Span): SourceSpan => ({ source, at: at + indent, end: end + indent });
    const number = storedNumber(text);
    const voided = number !== undefined && !isEdited && latest.get(number) !== parsed && { isVoid: true };
    if (!nodes) builder.unparsed(causes.get(parsed.row) as Diagnostic, number);
    if (nodes?.[0].kind === 'return') builder.returning.add(source);
    const { uses, doubt } = jumps.in(nodes ?? [], number);
    if (doubt && !voided) builder.doubt(spanOf(restOf(text, text.search(number ? /(?<=\s)\S/ : /\S/))), doubt);
    const targets = new Set(targetsIn(nodes ?? []).map(({ at }) => at));

    let previous = '';
    for (const { 0: token, index: at } of text.matchAll(TOKEN)) {
      const [span, name] = [spanOf({ at, end: at + token.length }), token.slice(0, SIGNIFICANT)];
      const following = /\S/.exec(text.slice(at + token.length))?.[0];
      const keyword = KEYWORDS.get(name);
      if (keyword === 'comment') {
        builder.words.push(remarkOn(source, span.at));
        break;
      }
      const use = nodes ? uses.get(at) : guessedUse(previous, following);
      if (at === 0 && number !== undefined) builder.numbers.push({ ...span, line: number, ...voided });
      else if (keyword) builder.words.push({ ...span, kind: 'keyword' });
      else if (token[0] === '"') builder.words.push({ ...span, kind: 'string' });
      else if (/[\d.]/.test(token[0])) {
        if (use) builder.references.push({ ...span, line: Math.trunc(parseFloat(`0${token}`)), ...use, ...voided });
        else builder.words.push({ ...span, kind: 'number' });
      } else if (following !== '[' && builtinValue(name) < 0 && !assigned.has(name))
        builder.words.push({ ...span, kind: 'builtin' });
      else {
        const [key, kind] = following === '[' ? [`${name}[]`, 'array' as const] : [name, jumps.kindOf(name)];
        builder.names.push({ ...span, key, kind, role: targets.has(at) ? 'assignment' : 'use' });
      }
      previous = name;
    }
  });
  return builder.finish({ minLineNumber: 1, maxLineNumber: largestNumber(strict) }, 'function');
}

/** What a number seems to be for, in a line that does not parse. */
function guessedUse(previous: string, following: string | undefined): Use | undefined {
  return following === '(' ? { role: 'call' } : previous === 'goto' ? { role: 'jump' } : undefined;
}
