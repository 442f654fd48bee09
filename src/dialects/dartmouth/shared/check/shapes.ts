/**
 * Finds the arrays whose bounds never change. `mat a = b` gives `a` the bounds of `b`, so in general bounds are
 * run-time values. Where they are provably constant, subscripts are checked against constants, and a small `mat`
 * statement can be unrolled.
 */
import type { DartmouthDialect } from '../syntax/dialect.js';
import { type Expression, type MatrixValue, type Name, operandsOf, type Statement } from '../syntax/tree.js';
import type { ArrayShape, Unit } from './unit.js';

/** An array's bounds, if nothing can change them. */
export function constantBounds({ arrays }: Unit, { name }: Name): readonly number[] | undefined {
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

/** Whether a call may resize the array that is its argument number `at`. */
export type ResizedByCall = (call: Statement<'call'>, at: number) => boolean;

/** Sets `isResized` on each array that a statement may give other bounds. */
export function markResized(unit: Unit, dialect: DartmouthDialect, isResizedByCall: ResizedByCall): void {
  const resize = ({ name }: Name): void => void Object.assign(unit.arrays.get(name) ?? {}, { isResized: true });
  for (const statement of unit.all) {
    if ('arrays' in statement && statement.kind !== 'dim') {
      for (const array of statement.arrays)
        if (
          statement.kind === 'matInput' ||
          ('bounds' in array && array.bounds && !restates(unit, array, array.bounds))
        )
          resize(array);
    }
    if (statement.kind === 'call')
      statement.args.forEach((arg, at) => arg.kind === 'array' && isResizedByCall(statement, at) && resize(arg));
  }
  const assignments = unit.all.filter((statement) => statement.kind === 'mat');
  if (dialect.matrices !== 'fixed')
    markResizedTargets(
      unit,
      assignments.filter((each) => !isInnerProduct(each, unit)),
    );
}

/** What a caller knows of an array that it passes. */
export type KnownShape = Pick<ArrayShape, 'bounds' | 'isResized'>;

/** A copy of a unit with the shapes that linking reveals: those of its array parameters, and what its calls resize. */
export function withLinkedShapes(
  unit: Unit,
  dialect: DartmouthDialect,
  parameters: ReadonlyMap<string, KnownShape>,
  isResizedByCall: ResizedByCall,
): Unit {
  const shapeOf = (name: string, shape: ArrayShape): ArrayShape => ({
    ...shape,
    isResized: false,
    ...parameters.get(name),
  });
  const linked = { ...unit, arrays: new Map([...unit.arrays].map(([name, shape]) => [name, shapeOf(name, shape)])) };
  markResized(linked, dialect, isResizedByCall);
  return linked;
}

/** A target that may get other bounds can affect other targets, so this iterates. */
function markResizedTargets(unit: Unit, assignments: readonly Statement<'mat'>[]): void {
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
