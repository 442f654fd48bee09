/** Parses the `mat` statements. */
import { bracketed, fileNumber, filePrefix, numeric, reference, seesBracket, subscriptList } from './expressions.js';
import { arrayName } from './names.js';
import type { Scanner } from './scanner.js';
import { sameTyped, trailingComma, usingFormat } from './io.js';
import {
  type ArrayReference,
  type StatementBody,
  type Expression,
  type MatrixValue,
  type Name,
  typeOfName,
  type ValueType,
} from './tree.js';

const typeOfArray = ({ name }: Name): ValueType => typeOfName(name);

/** mat = ( "read" | "input" | "linput" | "print" | "write" ) … | matAssignment */
export function parseMat(scanner: Scanner): StatementBody {
  const { at } = scanner;
  const verb = scanner.takeOneOf(['read', 'input', 'linput', 'print', 'write']);
  if (!verb) return parseMatAssignment(scanner);
  scanner.require('fullMatrices', scanner.since(at));
  const file = filePrefix(scanner);
  if (verb === 'print') return parseMatPrint(scanner, file);
  if (verb === 'write')
    return {
      kind: 'matWrite',
      file: file ?? fileNumber(scanner),
      arrays: sameTyped(
        scanner,
        scanner.list(() => arrayName(scanner)),
        typeOfArray,
      ),
    };
  const arrays = scanner.list((): ArrayReference => ({ ...arrayName(scanner), bounds: bounds(scanner) }));
  if (verb === 'read')
    return { kind: 'matRead', file, arrays: file ? sameTyped(scanner, arrays, typeOfArray) : arrays };
  if (verb === 'input') return { kind: 'matInput', file, arrays, keepsRest: trailingComma(scanner) };
  return { kind: 'matLinput', file, arrays: arrays.map((array) => ofType(scanner, 'string', array)) };
}

function bounds(scanner: Scanner): Expression[] | undefined {
  return seesBracket(scanner) ? subscriptList(scanner, () => numeric(scanner)) : undefined;
}

function ofType<T extends Name>(scanner: Scanner, type: ValueType, array: T): T {
  if (typeOfArray(array) === type) return array;
  return scanner.fail(
    'type-mismatch',
    `${type === 'string' ? 'String' : 'Numeric'} array required`,
    'the name of a string array ends in $',
    array,
  );
}

/** matPrint = "using" expression "," name { "," name } | name { ( "," | ";" ) name } [ "," | ";" ] */
function parseMatPrint(scanner: Scanner, file: Expression | undefined): StatementBody {
  if (scanner.sees('using')) {
    const format = usingFormat(scanner);
    scanner.expect(',', 'invalid-mat', 'write: mat print using f$, a');
    return { kind: 'matPrintUsing', file, format, arrays: scanner.list(() => arrayName(scanner)) };
  }
  const arrays = [];
  do arrays.push({ ...arrayName(scanner), separator: scanner.takeOneOf([',', ';']) });
  while (!scanner.isDone && arrays[arrays.length - 1].separator);
  return { kind: 'matPrint', file, arrays };
}

/** matAssignment = reference "=" matrixValue */
function parseMatAssignment(scanner: Scanner): StatementBody {
  const target = reference(scanner);
  scanner.expect('=', 'incomplete-statement', 'write: mat a = b + c');
  const { at } = scanner;
  const value = matrixValue(scanner, typeOfArray(target));
  if (!['inv', '+', '-', '*'].includes(value.kind) || target.kind === 'element')
    scanner.require('fullMatrices', scanner.since(at));
  if (value.kind !== 'copy') ofType(scanner, value.kind === 'nul$' ? 'string' : 'number', target);
  if (scanner.sees(/[-+*/]/y))
    scanner.fail('invalid-mat', 'Operation not allowed', 'a mat statement does one operation: use a second statement');
  return { kind: 'mat', target, value };
}

/**
 * matrixValue = constant [ bounds ] | ( "trn" | "inv" ) "(" name ")" | "(" expression ")" "*" name
 *             | name [ operator name ]
 */
function matrixValue(scanner: Scanner, type: ValueType): MatrixValue {
  const operand = (): Name => ofType(scanner, type, arrayName(scanner));
  const constant = matrixFunction(scanner, ['con', 'zer', 'idn', 'nul$']);
  if (constant) return { kind: constant, bounds: bounds(scanner) };
  const operation = matrixFunction(scanner, ['trn', 'inv']);
  if (operation) return { kind: operation, source: bracketed(scanner, operand) };
  if (seesBracket(scanner)) {
    const factor = bracketed(scanner, () => numeric(scanner));
    scanner.expect('*', 'invalid-mat', 'write: mat a = (2) * b');
    return { kind: 'scale', factor, source: operand() };
  }
  if (scanner.sees(/[\d.]/y))
    scanner.fail('invalid-mat', 'Array required', 'a factor goes in parentheses, as in: mat a = (2) * b');
  const left = operand();
  const operator = scanner.takeOneOf(['+', '-', '*']);
  return operator ? { kind: operator, left, right: operand() } : { kind: 'copy', source: left };
}

function matrixFunction<T extends string>(scanner: Scanner, names: readonly T[]): T | undefined {
  const { at } = scanner;
  const name = scanner.takeOneOf(names);
  if (name) scanner.noteToken('builtin', at);
  return name;
}
