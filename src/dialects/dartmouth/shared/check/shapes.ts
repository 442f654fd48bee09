/**
 * Finds the arrays whose bounds never change. `mat a = b` gives `a` the bounds of `b`, so in general bounds are
 * run-time values. Where they are provably constant, subscripts are checked against constants, and a small `mat`
 * statement can be unrolled.
 */
import type { DartmouthDialect } from '../syntax/dialect.js';
import { type Expression, type MatrixValue, type Name, operandsOf, type Statement } from '../syntax/tree.js';
import type { Unit } from './unit.js';

export type Bounds = readonly number[];

/** An array's bounds, if nothing can change them. */
export function constantBounds({ arrays }: Unit, { name }: Name): Bounds | undefined {
  const shape = arrays.get(name);
  return shape?.isResized ? undefined : shape?.bounds;
}

/** Whether written bounds are those that the array has anyway, as in `mat a = zer(3,3)` after `dim a(3,3)`. */
export const restates = (unit: Unit, array: Name, bounds: readonly Expression[]): boolean =>
  bounds.map((bound) => (bound.kind === 'number' ? bound.value : NaN)).join() === constantBounds(unit, array)?.join();

/** Whether a `mat` statement is the product of two vectors, which is a number. */
export function isInnerProduct({ value }: Statement<'mat'>, unit: Unit): boolean {
  return value.kind === '*' && [value.left, value.right].every(({ name }) => unit.arrays.get(name)?.rank === 1);
}

/** The arrays that a call may resize, given the shapes that are known so far. */
export type ResizedByCall = (call: Statement<'call'>) => readonly Name[];

/** Sets `isResized` on each array that a statement may give other bounds. That can affect others, so it iterates. */
export function markResized(unit: Unit, dialect: DartmouthDialect, resizedByCall: ResizedByCall): void {
  const resizedBy = (statement: Statement): readonly Name[] => {
    if (statement.kind === 'call') return resizedByCall(statement);
    if (statement.kind === 'matInput') return statement.arrays;
    if (statement.kind === 'matRead' || statement.kind === 'matLinput')
      return statement.arrays.filter((array) => array.bounds && !restates(unit, array, array.bounds));
    if (statement.kind !== 'mat' || dialect.matrices === 'fixed' || isInnerProduct(statement, unit)) return [];
    const { target, value } = statement;
    const operands = operandsOf(value).map((array) => constantBounds(unit, array));
    const keepsBounds =
      'bounds' in value
        ? !value.bounds || restates(unit, target, value.bounds)
        : boundsOf(value, operands)?.join() === constantBounds(unit, target)?.join();
    return keepsBounds ? [] : [target];
  };
  for (let changed = true; changed;) {
    changed = false;
    for (const statement of unit.all) {
      for (const { name } of resizedBy(statement)) {
        const shape = unit.arrays.get(name);
        if (shape && !shape.isResized) changed = shape.isResized = true;
      }
    }
  }
}

/** The bounds of a `mat` expression, from those of its operands. Undefined if one is unknown, or they do not fit. */
export function boundsOf(value: MatrixValue, [left, right]: readonly (Bounds | undefined)[]): Bounds | undefined {
  if ('source' in value) return value.kind === 'trn' ? left?.toReversed() : left;
  if (!left || !right) return undefined;
  if (value.kind !== '*') return left.join() === right.join() ? left : undefined;
  return left.at(-1) === right[0] ? [...left.slice(0, -1), ...right.slice(1)] : undefined;
}
