/**
 * Builds a file's `Outline`, for renumbering and for editors. The lines are parsed again, this time collecting tokens,
 * so that even a statement with an error contributes what came before the error.
 */
import { DIRECT_LINE } from '../../../../../runtime/abi/faults.js';
import { isError, type SourceLine } from '../../../../source/diagnostic.js';
import { OutlineBuilder, remarkOn } from '../../../../source/outline-builder.js';
import type { LineReference, Outline, Word } from '../../../../source/outline.js';
import { withAsciiPunctuation } from '../../../../source/punctuation.js';
import { deletes, numberingsOf } from '../check/structure.js';
import type { Unit } from '../check/unit.js';
import { allows, type Language } from '../syntax/dialect.js';
import { largestLineNumber, type ParsedLine, parseLine } from '../syntax/lines.js';
import { type Token, Problems } from '../syntax/problems.js';
import type { Statement } from '../syntax/tree.js';
import { Names, spelling } from './names.js';

export function outlineOf(lines: readonly SourceLine[], language: Language, units: readonly Unit[]): Outline {
  const outliner = new Outliner(lines, language, units);
  const normalized = withAsciiPunctuation(lines, language.dialect.quotes);
  lines.forEach((source, index) => outliner.read(source, (problems) => parseLine(normalized[index], problems)));
  return outliner.finish();
}

interface LineTokens {
  readonly source: SourceLine;
  readonly tokens: readonly Token[];
}

/** Sorts tokens from left to right. Of several with the same start, only the last one recorded is kept. */
export const finalTokens = (tokens: readonly Token[]): Token[] =>
  tokens.toSorted((a, b) => a.at - b.at).filter(({ at }, index, all) => all[index + 1]?.at !== at);

export class Outliner {
  readonly builder: OutlineBuilder;
  private readonly names: Names;
  private readonly tokensByLine = new Map<ParsedLine, LineTokens>();
  private readonly lengths = new Map<SourceLine, number>();

  constructor(
    lines: readonly SourceLine[],
    private readonly language: Language,
    units: readonly Unit[],
  ) {
    this.builder = new OutlineBuilder(lines);
    this.names = new Names(this.builder, units);
  }

  read(source: SourceLine, parse: (problems: Problems) => ParsedLine | undefined): void {
    const tokens: Token[] = [];
    const problems = new Problems(this.language, tokens);
    const line = parse(problems);
    const cause = (!line || line.isFaulty) && problems.diagnostics.find(isError);
    if (cause) this.builder.unparsed(cause, line?.number === DIRECT_LINE ? undefined : line?.number);
    if (!line) return;
    this.tokensByLine.set(line, { source, tokens: finalTokens(tokens) });
    this.lengths.set(source, line.length ?? 0);
  }

  /** With `isScript`, a line that a later one replaces still counts, because it may have run before that. */
  finish(isScript = false): Outline {
    const { language, lengths } = this;
    const all = [...this.tokensByLine.keys()];
    const numbered = all.filter(({ number }) => number !== DIRECT_LINE);
    const numbers = new Set(numbered.map(({ number }) => number));
    numberingsOf(numbered, language).forEach((lines, scope) => {
      const latest = new Map(lines.map((line) => [line.number, line]));
      for (const line of lines.toSorted((a, b) => a.number - b.number)) {
        const isVoid = deletes(line, language) || (!isScript && latest.get(line.number) !== line);
        this.add(line, { ...(scope > 0 && { scope }), ...(isVoid && { isVoid }) }, numbers);
      }
    });
    for (const line of all) if (line.number === DIRECT_LINE) this.add(line, {}, numbers);
    const { lineLength } = language.dialect.limits;
    return this.builder.finish({
      minLineNumber: allows(language, 'lineZero') ? 0 : 1,
      maxLineNumber: largestLineNumber(language),
      roomOn: language.strict ? (line) => lineLength - (lengths.get(line) ?? 0) : undefined,
    });
  }

  private add(line: ParsedLine, standing: Pick<LineReference, 'scope' | 'isVoid'>, numbers: ReadonlySet<number>): void {
    const { builder, names } = this;
    const { source, tokens } = this.tokensByLine.get(line) as LineTokens;
    const { number, numberSpan, statements } = line;
    if (number !== DIRECT_LINE) builder.numbers.push({ source, ...numberSpan, line: number, ...standing });
    if (statements.some(({ kind }) => kind === 'return')) builder.returning.add(source);
    let [keyword, next] = ['', 0];
    for (const token of tokens) {
      const { kind, at, end } = token;
      while (next < statements.length && statements[next].end <= at) next++;
      const statement = statements[next]?.at <= at ? statements[next] : undefined;
      if (kind === 'keyword') keyword = spelling(source, token);
      if (names.take(source, token, statement, keyword)) continue;
      if (kind === 'remark') builder.words.push(remarkOn(source, at, end));
      else if (kind !== 'line') builder.words.push({ source, at, end, kind: kind as Word['kind'] });
      else {
        const use = keyword === 'fetch' ? fetched(statement, at, numbers) : { role: roleAfter(keyword) };
        if (use)
          builder.references.push({ source, at, end, line: Number(spelling(source, token)), ...use, ...standing });
        else builder.words.push({ source, at, end, kind: 'number' });
      }
    }
    for (const { kind, at, end } of statements) if (kind === 'fetch') builder.merges({ source, at, end }, 'FETCH');
  }
}

const roleAfter = (keyword: string): LineReference['role'] => (keyword === 'gosub' ? 'call' : 'jump');

/**
 * How a number in `FETCH` refers to the program's lines. The line to go on at is taken to be the book's, and so no
 * reference, unless the program has that line and it is outside the range that is named for removal.
 */
function fetched(
  statement: Statement | undefined,
  at: number,
  numbers: ReadonlySet<number>,
): Pick<LineReference, 'role' | 'picks'> | undefined {
  if (statement?.kind !== 'fetch') return undefined;
  const { removed, entry } = statement;
  if (at !== entry?.at) return { role: 'mention', picks: at === removed?.[0].at ? 'from' : 'upTo' };
  const isRemoved = removed && entry.line >= removed[0].line && entry.line <= removed[1].line;
  return numbers.has(entry.line) && !isRemoved ? { role: 'jump' } : undefined;
}
