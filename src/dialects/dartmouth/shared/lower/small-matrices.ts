/**
 * Unrolls `mat` assignments among small arrays into straight-line code. The code does the library's operations in the
 * library's order, so the results have the same bits. Where the operands' bounds are not constant but can be guessed,
 * it tests the guess first.
 */
import { allOf } from '../../../../ir/builder.js';
import { jumpTo, type Value } from '../../../../ir/ir.js';
import { likelyBounds } from '../check/likely-bounds.js';
import { type Bounds, boundsOf, constantBounds } from '../check/shapes.js';
import { type Name, operandsOf, type Statement, typeOfName } from '../syntax/tree.js';
import { arrayOf, type Lvalue } from './lvalues.js';
import { giveBounds, hasBounds } from './resizing.js';
import type { Scope } from './scope.js';
import { inverseOf } from './small-inverse.js';

const MAX_ORDER = 8;
/**
 * The budgets for unrolling, counted in elements, or for a product or an inverse in terms. Beyond the first, the
 * library's SIMD is the quicker.
 */
const WORK_PER_STATEMENT = 6 ** 3;
const WORK_PER_FUNCTION = 2000;

/** `factor` is that of a scaling. `inGeneral` emits the statement for any bounds and elements. */
export function lowerSmallMatrices(
  scope: Scope,
  statement: Statement<'mat'>,
  factor: Value | undefined,
  inGeneral: () => void,
): void {
  const { builder } = scope;
  const shapes = shapesToUnroll(scope, statement);
  if (!shapes) return inGeneral();
  const guesses = operandsOf(statement.value).flatMap(({ name }, at) => {
    const array = arrayOf(scope, name);
    return array.shape.isResized ? hasBounds(scope, array, shapes[at + 1]) : [];
  });
  if (guesses.length === 0 && statement.value.kind !== 'inv') return unroll(scope, statement, shapes, factor);
  const [general, done] = [builder.newBlock(), builder.newBlock()];
  const require = (condition: Value): void => builder.jumpIf(builder.op('not', condition), general);
  if (guesses.length > 0) require(allOf(builder, guesses));
  unroll(scope, statement, shapes, factor, require);
  builder.finish(jumpTo(done), general);
  const callsBefore = scope.temporaryCalls;
  inGeneral();
  // Freeing its temporaries here spares the unrolled code a call.
  if (scope.temporaryCalls > callsBefore) scope.releaseTemporaries();
  scope.temporaryCalls = callsBefore;
  builder.enter(done);
}

/** The bounds of the result and of the operands, if they are small and the budget allows. This spends the budget. */
function shapesToUnroll(scope: Scope, statement: Statement<'mat'>): Bounds[] | undefined {
  const { target, value } = statement;
  const { tree } = scope.unit;
  const guesses = () => scope.memo('likely bounds', () => likelyBounds(tree)).get(statement);
  const operands = operandsOf(value).map((array, at) => constantBounds(tree, array) ?? guesses()?.[at]);
  const shapes = [operands.length > 0 ? boundsOf(value, operands) : constantBounds(tree, target), ...operands];
  const isSmall = shapes.every((bounds) => bounds?.every((bound) => bound >= 1 && bound <= MAX_ORDER));
  if (!isSmall || typeOfName(target.name) === 'string') return undefined;
  const [[rows, columns = 1], first] = shapes as Bounds[];
  const spent = scope.memo('small matrices', () => ({ work: 0 }));
  const work = rows * columns * (value.kind === '*' || value.kind === 'inv' ? (first.at(-1) as number) : 1);
  const needsSquare = value.kind === 'inv' || value.kind === 'idn';
  const isAffordable = work <= WORK_PER_STATEMENT && spent.work + work <= WORK_PER_FUNCTION;
  if (!isAffordable || (needsSquare && (rows !== columns || shapes[0]?.length !== 2))) return undefined;
  spent.work += work;
  return shapes as Bounds[];
}

/** `require` leaves for the general code unless a condition holds. An inverse needs it. */
function unroll(
  scope: Scope,
  { target, value }: Statement<'mat'>,
  [result, ...shapes]: Bounds[],
  factor?: Value,
  require?: (condition: Value) => void,
): void {
  const { builder } = scope;
  const [first] = shapes;
  // An operand that is also the target keeps its elements where they are when its bounds change.
  giveBounds(scope, arrayOf(scope, target.name), result.map(builder.i32));
  // Every operand is loaded before anything is stored, since the target may be an operand.
  const [a, b] = operandsOf(value).map((array, at) =>
    lvaluesOf(scope, array, shapes[at]).map((row) => row.map((lvalue) => lvalue.load())),
  );
  const lvalues = lvaluesOf(scope, target, result);
  const store = (elements: Value[][]): void =>
    lvalues.flat().forEach((lvalue, at) => lvalue.store(elements.flat()[at]));
  const each = (element: (row: number, column: number) => Value): Value[][] =>
    lvalues.map((line, row) => line.map((_, column) => element(row, column)));
  switch (value.kind) {
    case 'inv':
      store(inverseOf(scope, a, require as (condition: Value) => void));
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
}

/** The elements from index 1, row by row, of an array that has these bounds. A vector counts as a column. */
function lvaluesOf(scope: Scope, { name }: Name, [rows, columns]: Bounds): Lvalue[][] {
  const from1 = (count: number): number[] => Array.from({ length: count }, (_, at) => at + 1);
  const at = (position: number): Lvalue => arrayOf(scope, name).element([scope.builder.i32(position)]);
  return from1(rows).map((row) =>
    columns ? from1(columns).map((column) => at(row * (columns + 1) + column)) : [at(row)],
  );
}
