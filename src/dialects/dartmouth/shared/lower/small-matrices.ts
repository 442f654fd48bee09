/**
 * Unrolls `mat` assignments among small arrays of constant bounds into straight-line code. The code does the library's
 * operations in the library's order, so the results have the same bits.
 */
import type { Value } from '../../../../ir/ir.js';
import { constantBounds } from '../check/shapes.js';
import { type Name, operandsOf, type Statement, typeOfName } from '../syntax/tree.js';
import { lowerExpression } from './expressions.js';
import { arrayOf, type Lvalue } from './lvalues.js';
import type { Scope } from './scope.js';
import { invertInPlace } from './small-inverse.js';

const MAX_ORDER = 8;
/** The budget for unrolling in one function, counted in elements, or for a product or an inverse in terms. */
const WORK_PER_FUNCTION = 2000;

/**
 * Returns false, having emitted nothing, if the statement cannot be unrolled. `byLibrary` emits the library's version,
 * which an inverse needs as its fallback.
 */
export function lowerSmallMatrices(scope: Scope, { target, value }: Statement<'mat'>, byLibrary: () => void): boolean {
  const { builder, unit } = scope;
  const operands = operandsOf(value);
  const shapes = [target, ...operands].map((array) => constantBounds(unit.tree, array));
  const isSmall = shapes.every((bounds) => bounds?.every((bound) => bound >= 1 && bound <= MAX_ORDER));
  if (!isSmall || typeOfName(target.name) === 'string') return false;
  const [[rows, columns = 1], first] = shapes as number[][];
  const spent = scope.memo('small matrices', () => ({ work: 0 }));
  const work = rows * columns * (value.kind === '*' || value.kind === 'inv' ? (first.at(-1) as number) : 1);
  const needsSquare = value.kind === 'inv' || value.kind === 'idn';
  if (spent.work + work > WORK_PER_FUNCTION || (needsSquare && (rows !== columns || shapes[0]?.length !== 2)))
    return false;
  spent.work += work;

  const factor = value.kind === 'scale' ? scope.arithmetic.finite(lowerExpression(scope, value.factor)) : undefined;
  // Every operand is loaded before anything is stored, since the target may be an operand.
  const [a, b] = operands.map((array) => lvaluesOf(scope, array).map((row) => row.map((lvalue) => lvalue.load())));
  const lvalues = lvaluesOf(scope, target);
  const store = (elements: Value[][]): void =>
    lvalues.flat().forEach((lvalue, at) => lvalue.store(elements.flat()[at]));
  const each = (element: (row: number, column: number) => Value): Value[][] =>
    lvalues.map((line, row) => line.map((_, column) => element(row, column)));
  switch (value.kind) {
    case 'inv':
      invertInPlace(scope, a, store, byLibrary);
      break;
    case '*': {
      const terms = (row: Value[], column: number): Value[] =>
        row.map((element, k) => builder.op('mul', element, b[k][column]));
      const left = first.length === 1 ? [a.flat()] : a;
      store(
        left.map((row) =>
          b[0].map((_, column) => terms(row, column).reduce((sum, term) => builder.op('add', sum, term))),
        ),
      );
      break;
    }
    case '+':
    case '-':
      store(each((row, column) => builder.op(value.kind === '+' ? 'add' : 'sub', a[row][column], b[row][column])));
      break;
    case 'trn':
      store(first.length === 1 ? a : each((row, column) => a[column][row]));
      break;
    case 'copy':
    case 'scale':
      store(each((row, column) => (factor ? builder.op('mul', a[row][column], factor) : a[row][column])));
      break;
    default:
      store(
        each((row, column) => builder.f64(Number(value.kind === 'con' || (value.kind === 'idn' && row === column)))),
      );
  }
  return true;
}

/** The elements from index 1, row by row. A vector counts as a column. */
function lvaluesOf(scope: Scope, name: Name): Lvalue[][] {
  const [rows, columns] = constantBounds(scope.unit.tree, name) as number[];
  const from1 = (count: number): Value[] => Array.from({ length: count }, (_, at) => scope.builder.i32(at + 1));
  const array = arrayOf(scope, name.name);
  return from1(rows).map((row) =>
    columns ? from1(columns).map((column) => array.element([row, column])) : [array.element([row])],
  );
}
