/** The parser's entry points. Each line is parsed by itself, and an error abandons only the statement that it is in. */
import { DIRECT_LINE } from '../../../../../runtime/abi/faults.js';
import { MAX_LINE_NUMBER } from '../../../../../runtime/abi/limits.js';
import type { SourceLine } from '../../../../source/diagnostic.js';
import { dialectRemarkOn } from '../../../../source/heading.js';
import { characterAt, restOf, type Span } from '../../../../source/span.js';
import { allows, type Language } from './dialect.js';
import { partOf, type Problems } from './problems.js';
import { Scanner, ParseError } from './scanner.js';
import { statement } from './statements.js';
import type { Statement } from './tree.js';

export interface ParsedLine {
  readonly number: number;
  /** Empty in a direct line. */
  readonly numberSpan: Span;
  readonly source: SourceLine;
  /** A statement that has an error is left out. */
  readonly statements: Statement[];
  readonly isFaulty: boolean;
  /** The line's length, counted as the manual's limit counts it. */
  readonly length?: number;
}

export const largestLineNumber = ({ strict, dialect }: Language): number =>
  strict ? dialect.limits.lineNumber : MAX_LINE_NUMBER;

/** Parses a numbered line. Returns undefined if it has no valid number. */
export function parseLine(source: SourceLine, problems: Problems): ParsedLine | undefined {
  const pattern = allows(problems.language, 'splitLineNumbers') ? /^(\s*)(\d+(?:[ \t]+\d+)*|)/ : /^(\s*)(\d*)/;
  const [{ length: start }, indent, written] = pattern.exec(source.text) as RegExpExecArray;
  const digits = written.replace(/\s/g, '');
  const number = Number(digits);
  const numberSpan = { at: indent.length, end: start };
  const span = { source, ...numberSpan };
  if (digits === '') {
    const hint =
      source.row === 1
        ? 'if this is a title, remove it or make it a numbered remark'
        : 'every line starts with its number';
    problems.error(partOf(span, restOf(source.text, start)), {
      code: 'missing-line-number',
      message: 'No line number',
      hint,
    });
    return undefined;
  }
  const largest = largestLineNumber(problems.language);
  if (number > largest || (digits.length > String(largest).length && !allows(problems.language, 'freeSpacing'))) {
    problems.error(span, {
      code: 'invalid-line-number',
      message: 'Line number too large',
      hint: `the largest is ${largest}`,
    });
    return undefined;
  }
  if (indent) problems.require({ ...span, line: number }, 'indentation');
  if (number === 0) problems.require(span, 'lineZero', 'invalid-line-number');
  return parseStatements(source, problems, number, numberSpan);
}

export function parseDirectLine(source: SourceLine, problems: Problems): ParsedLine {
  return parseStatements(source, problems, DIRECT_LINE, { at: 0, end: 0 });
}

function parseStatements(source: SourceLine, problems: Problems, line: number, numberSpan: Span): ParsedLine {
  const { strict, dialect } = problems.language;
  const statements: Statement[] = [];
  let [isFaulty, length] = [false, numberSpan.end];
  for (let next = numberSpan.end; next <= source.text.length;) {
    const scanner = new Scanner(problems, source, line, next);
    const { at } = scanner;
    try {
      // Object.assign is used because spreading objects of so many shapes would be several times as slow.
      statements.push(Object.assign(statement(scanner), { source, line, at, end: scanner.since(at).end }));
    } catch (error) {
      if (!(error instanceof ParseError)) throw error;
      problems.error(partOf(scanner, error.span), error.problem);
      isFaulty = true;
    }
    const remarkAt = scanner.code === 'rem' ? at : scanner.remarkAt;
    if (remarkAt !== undefined) scanner.noteToken('remark', remarkAt, scanner.end);
    length += scanner.code.length;
    next = scanner.end + 1;
  }

  const { lineLength, countsBlanks } = dialect.limits;
  if (countsBlanks) length = source.text.trimEnd().length;
  if (strict && length > lineLength) {
    const hint = 'split it; without --strict there is no such limit';
    problems.error(
      { source, line, ...restOf(source.text, lineLength) },
      {
        code: 'not-in-manual',
        seenAs: 'line-too-long',
        message: `Line too long: the limit is ${lineLength} characters`,
        hint,
      },
    );
  }
  const odd = source.text.search(/[^ -?A-Z^_]/);
  if (odd >= 0 && !isFaulty && !dialectRemarkOn(source.text))
    problems.require({ source, line, ...characterAt(source.text, odd) }, 'anyCharacter');
  return { number: line, numberSpan, source, statements, isFaulty, length };
}
