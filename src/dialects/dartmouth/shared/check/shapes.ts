import { type Expression, type MatrixValue, type Name, operandsOf, type Statement } from '../syntax/tree.js';
import type { Unit } from './unit.js';

/** An array's bounds, if nothing can change them. */
export function constantBounds({ arrays }: Unit, { name }: Name): readonly number[] | undefined {
  const shape = arrays.get(name);
  return shape?.isResized ? undefined : shape?.bounds;
}

/** Whether the bounds that are written are those that the array has anyway. */
export const restates = (unit: Unit, array: Name, bounds: readonly Expression[]): boolean =>
  bounds.map((bound) => (bound.kind === 'number' ? bound.value : NaN)).join() === constantBounds(unit, array)?.join();

/** Marks the targets of `mat` assignments as resized, apart from those that only ever get the bounds they have. */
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

/** Undefined if they are not known, or the operands do not fit. */
function boundsOf(unit: Unit, value: MatrixValue): readonly number[] | undefined {
  if ('source' in value)
    return value.kind === 'trn' ? constantBounds(unit, value.source)?.toReversed() : constantBounds(unit, value.source);
  const [left, right] = operandsOf(value).map((array) => constantBounds(unit, array));
  if (!left || !right) return undefined;
  if (value.kind !== '*') return left.join() === right.join() ? left : undefined;
  return left.at(-1) === right[0] ? [...left.slice(0, -1), ...right.slice(1)] : undefined;
}
