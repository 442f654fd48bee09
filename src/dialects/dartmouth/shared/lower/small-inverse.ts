import { UNIT } from '../../../../../runtime/abi/layouts.js';
import { ORDINARY_DETERMINANTS, SUSPECT_CANCELLATION } from '../../../../../runtime/abi/limits.js';
import type { Value, Variable } from '../../../../ir/ir.js';
import type { Scope } from './scope.js';

/**
 * Emits an unrolled Gauss-Jordan elimination with partial pivoting, which also sets `det`. It does the same operations
 * as the library does for one panel, so the bits are the same. It `require`s that there is no zero pivot, no overflow
 * and not much cancellation, since the library would look into those.
 */
export function inverseOf(scope: Scope, matrix: Value[][], require: (condition: Value) => void): Value[][] {
  const { builder } = scope;
  const variable = (initial: Value): Variable => {
    const made = { name: 'inverse', type: initial.type };
    builder.set(made, initial);
    return made;
  };
  const swap = (one: Variable[], other: Variable[]): void =>
    one.forEach((first, at) => {
      const held = builder.get(first);
      builder.set(first, builder.get(other[at]));
      builder.set(other[at], held);
    });
  const work = matrix.map((row) => row.map(variable));
  const determinant = variable(builder.f64(1));
  const below = (k: number): number[] => [...work.keys()].slice(k + 1);
  const conditions: Value[] = [];

  const bests = work.map((pivotRow, k) => {
    let [best, largest] = [builder.i32(k), builder.op('abs', builder.get(pivotRow[k]))];
    for (const row of below(k)) {
      const size = builder.op('abs', builder.get(work[row][k]));
      [best, largest] = [
        builder.select(builder.op('lt', largest, size), builder.i32(row), best),
        builder.op('max', largest, size),
      ];
    }
    for (const row of below(k)) {
      builder.when(builder.op('eq', best, row), () => {
        swap(pivotRow, work[row]);
        builder.set(determinant, builder.op('neg', builder.get(determinant)));
      });
    }
    const pivot = builder.get(pivotRow[k]);
    const size = builder.op('abs', builder.op('mul', builder.get(determinant), pivot));
    builder.set(determinant, builder.op('mul', builder.get(determinant), pivot));
    conditions.push(
      builder.op('le', ORDINARY_DETERMINANTS.least, size),
      builder.op('le', size, ORDINARY_DETERMINANTS.greatest),
    );
    builder.set(pivotRow[k], 1);
    for (const element of pivotRow) builder.set(element, builder.op('div', builder.get(element), pivot));
    for (const row of work.filter((each) => each !== pivotRow)) {
      const factor = builder.get(row[k]);
      row.forEach((element, column) => {
        const product = builder.op('mul', factor, builder.get(pivotRow[column]));
        builder.set(
          element,
          column === k ? builder.op('neg', product) : builder.op('sub', builder.get(element), product),
        );
      });
    }
    return best;
  });
  const columnAt = (column: number): Variable[] => work.map((row) => row[column]);
  for (const [k, best] of [...bests.entries()].reverse())
    for (const column of below(k))
      builder.when(builder.op('eq', best, column), () => swap(columnAt(k), columnAt(column)));

  const inverse = work.map((row) => row.map((element) => builder.get(element)));
  const add = (sum: Value, term: Value): Value => builder.op('add', sum, term);
  const cancellations = matrix.map((row, i) =>
    row.map((element, j) => builder.op('abs', builder.op('mul', element, inverse[j][i]))).reduce(add),
  );
  conditions.push(builder.op('le', cancellations.reduce(add), SUSPECT_CANCELLATION));
  require(conditions.reduce((all, condition) => builder.op('and', all, condition)));
  builder.store(scope.record(), builder.get(determinant), { offset: UNIT.offsets.determinant });
  return inverse;
}
