/** Parses the statements of input and output, apart from those of `mat`. */
import type { Span } from '../../../../source/span.js';
import {
  bracketed,
  explainOverrun,
  expression,
  fileNumber,
  filePrefix,
  numeric,
  target,
  typed,
} from './expressions.js';
import type { Scanner } from './scanner.js';
import { type StatementBody, type Expression, type PrintItem, typeOf, type ValueType } from './tree.js';

/** print = [ file ":" ] ( printUsing | { item | "," | ";" } ) */
export function parsePrint(scanner: Scanner): StatementBody {
  const file = filePrefix(scanner);
  if (scanner.sees('using')) return parsePrintUsing(scanner, file);
  const items: PrintItem[] = [];
  while (!scanner.isDone) {
    const separator = scanner.takeOneOf([',', ';']);
    if (!separator && items.length > 0 && 'value' in items[items.length - 1]) requireAdjacency(scanner);
    items.push(separator ? { kind: separator } : printItem(scanner));
  }
  if (items.length === 0 || !('value' in items[items.length - 1])) suspectQuotedRemark(scanner);
  return { kind: 'print', file, items };
}

/** Allows print items with no separator only where they cannot be one misspelt name: `print ab` is not `print a; b`. */
function requireAdjacency(scanner: Scanner): void {
  const previous = scanner.code[scanner.cursor - 1];
  const isClear =
    scanner.seesString() ||
    `"'`.includes(previous) ||
    (scanner.sees(/[a-z0-9.]/y) && ('$)'.includes(previous) || scanner.followsBlank));
  if (isClear) return scanner.require('adjacentItems', scanner.here, 'invalid-print-list');
  explainOverrun(scanner);
  scanner.fail(
    'invalid-print-list',
    'Incorrect format',
    'put "," or ";" between print items, or an operator between values',
  );
}

/** item = ( "tab" | "spc" ) "(" expression ")" | expression */
function printItem(scanner: Scanner): PrintItem {
  const { at } = scanner;
  const kind = scanner.sees(/(tab|spc)[([]/y) && scanner.takeOneOf(['tab', 'spc']);
  if (!kind) return { kind: 'value', value: expression(scanner) };
  scanner.noteToken('builtin', at);
  scanner.require(kind === 'tab' ? 'tabItems' : 'spaceItems', scanner.since(at), 'unknown-builtin');
  return { kind, value: bracketed(scanner, () => numeric(scanner)) };
}

/** Where an apostrophe starts a remark, `PRINT 'HELLO'` prints an empty line, and nobody means that. */
function suspectQuotedRemark(scanner: Scanner): void {
  const { remarkAt, source, end } = scanner;
  if (remarkAt === undefined || !/^'[^']*'\s*($|[,;'])/.test(source.text.slice(remarkAt, end))) return;
  scanner.warn(
    { at: remarkAt, end: source.text.indexOf("'", remarkAt + 1) + 1 },
    {
      code: 'quoted-remark',
      message: 'The apostrophe starts a remark, so this text is not printed',
      hint: 'a string goes in double quotes',
      construct: "'",
    },
  );
}

/** printUsing = "using" expression { "," expression } [ ";" ] */
function parsePrintUsing(scanner: Scanner, file: Expression | undefined): StatementBody {
  const format = usingFormat(scanner);
  const values = scanner.take(',') ? scanner.list(() => expression(scanner)) : [];
  const { at } = scanner;
  const staysOnLine = scanner.take(';');
  if (staysOnLine && !scanner.isDone)
    scanner.fail(
      'invalid-print-list',
      'Incorrect format',
      'a comma goes before each value, as in: print using f$, a, b',
      scanner.since(at),
    );
  return { kind: 'printUsing', file, format, values, staysOnLine };
}

export function usingFormat(scanner: Scanner): Expression {
  scanner.require('printUsing');
  scanner.take('using');
  return typed(scanner, 'string');
}

/** input = [ file ":" ] item { "," item } [ "," ], where an item is a target or a string */
export function parseInput(scanner: Scanner): StatementBody {
  const file = filePrefix(scanner);
  const items = scanner.list(() => {
    if (!scanner.seesString()) return target(scanner);
    scanner.require('inputPrompts');
    return scanner.string();
  });
  return { kind: 'input', file, items, keepsRest: trailingComma(scanner) };
}

export function trailingComma(scanner: Scanner): boolean {
  if (scanner.sees(',')) scanner.require('trailingCommas', scanner.here, 'incomplete-statement');
  return scanner.take(',');
}

/** linput = [ file ":" ] target { "," target } [ "," ] */
export function parseLinput(scanner: Scanner): StatementBody {
  const file = filePrefix(scanner);
  const targets = scanner.list(() => target(scanner));
  const odd = targets.find((each) => typeOf(each) !== 'string');
  if (odd)
    scanner.fail('type-mismatch', 'String reference required', '"linput" reads whole lines into string variables', odd);
  trailingComma(scanner);
  return { kind: 'linput', file, targets };
}

/** read = [ file ":" ] target { "," target } */
export function parseRead(scanner: Scanner): StatementBody {
  const file = filePrefix(scanner);
  if (!scanner.sees(/[a-z]/y))
    scanner.fail('invalid-read-list', 'Variable required', '"read" takes a list of variables');
  const targets = scanner.list(() => target(scanner));
  return { kind: 'read', file, targets: file ? sameTyped(scanner, targets, typeOf) : targets };
}

/** write = file ":" expression { "," expression } */
export function parseWrite(scanner: Scanner): StatementBody {
  const file = filePrefix(scanner) ?? fileNumber(scanner);
  const values = scanner.list(() => expression(scanner));
  return { kind: 'write', file, values: sameTyped(scanner, values, typeOf) };
}

/** restore = [ expression ] */
export function parseRestore(scanner: Scanner): StatementBody {
  if (scanner.isDone) return { kind: 'restore' };
  scanner.require('restoreNumber');
  return { kind: 'restore', position: numeric(scanner) };
}

/** reset = [ file [ ":" expression ] ]. Without a file, it means `restore`. */
export function parseReset(scanner: Scanner): StatementBody {
  const file = filePrefix(scanner);
  if (!file) return { kind: 'restore' };
  return { kind: 'resetFile', file, position: scanner.isDone ? undefined : numeric(scanner) };
}

/** The `file` statement = file ":" expression */
export function parseFile(scanner: Scanner): StatementBody {
  const file = filePrefix(scanner) ?? fileNumber(scanner);
  return { kind: 'file', file, name: typed(scanner, 'string') };
}

/** Fails unless the items have one type, because a random-access file holds numbers or strings but never both. */
export function sameTyped<T extends Span>(scanner: Scanner, items: T[], typeOfItem: (item: T) => ValueType): T[] {
  const odd = items.find((item) => typeOfItem(item) !== typeOfItem(items[0]));
  if (odd)
    scanner.fail(
      'type-mismatch',
      'Mixed string and numeric list',
      'a random-access file holds numbers or strings, not both',
      odd,
    );
  return items;
}
