/**
 * Builds a program's outline: its line numbers, references, names and words. It works from the tokens, so that nothing
 * is missed in a statement that basjit cannot parse or run.
 */
import { addTo } from '../../../../ir/graph.js';
import { positionIn } from '../../../../source/diagnostic.js';
import type { Outline, Word } from '../../../../source/outline.js';
import { OutlineBuilder, remarkOn } from '../../../../source/outline-builder.js';
import { restOf } from '../../../../source/span.js';
import { isBuiltin, LACKING_FUNCTIONS } from '../../shared/syntax/builtins.js';
import type { Token } from '../../shared/syntax/token.js';
import type { DeferredError } from '../../shared/syntax/tree.js';
import type { TypeTable } from '../../shared/syntax/types.js';
import { unloadable } from '../check/diagnose.js';
import { afterNumber, isLoadable, numberOf } from '../check/listing.js';
import type { CheckedProgram } from '../check/program.js';
import { parseErrorsIn, parseLine, parseTokens } from '../syntax/statements.js';
import { MAX_LINE_NUMBER } from '../syntax/tokenized.js';
import { type ListingLine, tokenize } from '../syntax/tokens.js';
import type { Statement } from '../syntax/tree.js';
import { addNames } from './names.js';
import { addReferences } from './references.js';

/** The original loads no more than this of a line of text. */
const MAX_LINE_LENGTH = 255;

export function outlineOf({ lines, listing, facts }: CheckedProgram, isStrict: boolean): Outline {
  const builder = new OutlineBuilder(lines);
  const statementsOf = new Map<ListingLine, Statement[]>();
  const indices = new Map<Statement, number>();
  listing.statements.forEach((statement, index) => {
    if (statement.kind === 'endOfText' || (statement.kind !== 'remark' && statement.at === statement.end)) return;
    indices.set(statement, index);
    addTo(statementsOf, statement.source, statement);
  });
  // A function's names get their types when it is called, by when the declarations have usually been run.
  const tableAt = (statement: Statement): TypeTable => {
    const index = facts.tables.length > 1 && statement.kind !== 'def' ? indices.get(statement) : undefined;
    return (index === undefined ? facts.tables : facts.tablesAt(index)).at(-1) as TypeTable;
  };
  const hasLineZero = listing.indexOf({ line: 0 }) !== undefined;

  for (const source of lines) {
    if (!isLoadable(source)) {
      builder.unparsed(unloadable(source), undefined);
      continue;
    }
    const [line, from, isVoid] = [numberOf(source), afterNumber(source), !statementsOf.has(source)];
    builder.numbers.push({ source, at: source.text.search(/\d/), end: from, line, ...(isVoid && { isVoid }) });
    const parsed = statementsOf.get(source) ?? parseLine(source, line, from, isStrict);
    const deferredError = firstMistake(parsed);
    if (deferredError && !isVoid) {
      const { code, message, hint } = deferredError;
      builder.unparsed({ ...positionIn(source, deferredError), severity: 'error', code, message, hint }, line);
    }
    const { tokens, statements } = bestReading(parsed, from, isStrict);
    const claimed = new Set<Token>();
    addReferences(builder, { source, line, tokens, claimed, isVoid, hasLineZero });
    addNames(builder, statements, tokens, claimed, tableAt);
    addWords(builder, source, tokens, claimed);
    const decisive = statements.find(({ kind }) => kind === 'return' || kind === 'if');
    if (decisive?.kind === 'return') builder.returning.add(source);
  }
  return builder.finish({ minLineNumber: 0, maxLineNumber: MAX_LINE_NUMBER, roomOn });
}

/**
 * How many characters renumbering may add to a line. A tokenized line has no limit, since its numbers have a fixed
 * size. Nor has a line that is too long already, since it was not written for the original.
 */
const roomOn = ({ text, storedTokens }: ListingLine): number =>
  storedTokens || text.length > MAX_LINE_LENGTH ? Infinity : MAX_LINE_LENGTH - text.length;

/** The first syntax error. A feature that basjit lacks is no mistake of the program's. */
const firstMistake = (statements: Statement[]): DeferredError | undefined =>
  statements.flatMap(parseErrorsIn).find(({ feature }) => !feature);

/** A line that does not parse either way is read with keywords inside words, if that reading gets further. */
function bestReading(
  statements: Statement[],
  from: number,
  isStrict: boolean,
): { tokens: Token[]; statements: Statement[] } {
  const [{ source, line, isCrunched }] = statements;
  const spaced = { tokens: tokenize(source, from, isCrunched), statements };
  const deferredError = firstMistake(statements) ?? hiddenJump(spaced.tokens, statements);
  if (!deferredError || isStrict) return spaced;
  const tokens = tokenize(source, from, true);
  const crunched = parseTokens(tokens, source, line, isStrict);
  return (firstMistake(crunched)?.at ?? Infinity) > deferredError.at ? { tokens, statements: crunched } : spaced;
}

/** Finds a jump inside a name, such as `THEN100`. The parser misses one that follows a feature which basjit lacks. */
function hiddenJump(tokens: Token[], statements: Statement[]): Token | undefined {
  if (!statements.some((each) => parseErrorsIn(each).length > 0)) return undefined;
  return tokens.find(({ kind, text }) => kind === 'name' && /(THEN|ELSE|GOTO|GOSUB)\d/.test(text));
}

function addWords(builder: OutlineBuilder, source: ListingLine, tokens: Token[], claimed: ReadonlySet<Token>): void {
  for (const token of tokens) {
    const { kind, text, at, end } = token;
    if (kind === 'word' && text === 'REM') return void builder.words.push(remarkOn(source, at));
    if (kind === 'data') builder.words.push(...dataIn(source, token));
    else if (kind === 'end' && restOf(source.text, at).end > at)
      builder.words.push(remarkOn(source, at + source.text.slice(at).search(/\S/)));
    else if (claimed.has(token) || kind === 'end') continue;
    else if (kind === 'number' || kind === 'string') builder.words.push({ source, at, end, kind });
    else if (text.endsWith('(') && text !== '(') builder.words.push({ source, at, end: end - 1, kind: 'builtin' });
    else if (/^[A-Z]/.test(text)) {
      const isFunction = kind === 'word' && (isBuiltin(text) || LACKING_FUNCTIONS.has(text));
      builder.words.push({ source, at, end, kind: isFunction ? 'builtin' : 'keyword' });
    }
  }
}

function dataIn(source: ListingLine, { text, at: start }: Token): Word[] {
  return Array.from(text.matchAll(/"[^"]*"?|[^\s,][^,]*/g), ({ 0: item, index }) => ({
    source,
    at: start + index,
    end: start + index + item.trimEnd().length,
    kind: /^[-+]?(\d+\.?\d*|\.\d+)([DE][-+]?\d+)?[!#%]?\s*$|^&/i.test(item) ? 'number' : 'string',
  }));
}
