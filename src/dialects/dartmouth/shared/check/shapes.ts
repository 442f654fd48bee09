/**
 * Finds the arrays whose bounds never change. `mat a = b` gives `a` the bounds of `b`, so in general bounds are
 * run-time values. Where they are provably constant, subscripts are checked against constants, and a small `mat`
 * statement can be unrolled.
 */
import { type Expression, type MatrixValue, type Name, operandsOf, type Statement } from '../syntax/tree.js';
import type { Unit } from './unit.js';

/** An array's bounds, if nothing can change them. */
export function constantBounds({ arrays }: Unit, { name }: Name): readonly number[] | undefined {
  const shape = arrays.get(name);
  return shape?.isResized ? undefined : shape?.bounds;
}

/** Whether written bounds are those that the array has anyway, as in `mat a = zer(3,3)` after `dim a(3,3)`. */
export const restates = (unit: Unit, array: Name, bounds: readonly Expression[]): boolean =>
  bounds.map((bound) => (bound.kind === 'number' ? bound.value : NaN)).join() === constantBounds(unit, array)?.join();

/** Sets `isResized` on each target that may get other bounds. That can affect other targets, so it iterates. */
export function findResized(unit: Unit, assignments: readonly Statement<'mat'>[]): void {
  for (let changed = true; changed;) {
    changed = false;
    for (const { target, value } of assignments) {
      const [shape, own] = [unit.arrays.get(target.name), constantBounds(unit, target)];
      const keepsBounds =
        'bounds' in value
          ? !value.bounds || restates(unit, target, value.bounds)
          : boundsOf(unit, value)?.join() === own?.join();
      if (shape && own && !keepsBounds) changed = shape.isResized = true;
    }
  }
}

/** The bounds of a `mat` expression. Undefined if they are not constant, or if the operands do not fit. */
function boundsOf(unit: Unit, value: MatrixValue): readonly number[] | undefined {
  if ('source' in value)
    return value.kind === 'trn' ? constantBounds(unit, value.source)?.toReversed() : constantBounds(unit, value.source);
  const [left, right] = operandsOf(value).map((array) => constantBounds(unit, array));
  if (!left || !right) return undefined;
  if (value.kind !== '*') return left.join() === right.join() ? left : undefined;
  return left.at(-1) === right[0] ? [...left.slice(0, -1), ...right.slice(1)] : undefined;
}
