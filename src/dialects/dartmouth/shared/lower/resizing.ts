/** Changes the bounds of arrays, for the `mat` statements. */
import { allOf } from '../../../../ir/builder.js';
import type { Value } from '../../../../ir/ir.js';
import type { ArrayReference } from '../syntax/tree.js';
import { lowerExpression } from './expressions.js';
import { type ArrayAccess, arrayOf, reloadBounds } from './lvalues.js';
import type { Scope } from './scope.js';

export const currentBounds = (array: ArrayAccess): Value[] =>
  Array.from({ length: array.shape.rank }, (_, axis) => array.bound(axis));

export function hasBounds({ builder }: Scope, array: ArrayAccess, bounds: readonly (Value | number)[]): Value {
  return allOf(
    builder,
    currentBounds(array).map((bound, axis) => builder.op('eq', bound, bounds[axis])),
  );
}

/** Gives an array the new bounds that a reference such as `a(m,n)` has, if any, and returns the array. */
export function resized(scope: Scope, { name, bounds }: ArrayReference): ArrayAccess {
  const array = arrayOf(scope, name);
  if (bounds)
    redimension(
      scope,
      array,
      bounds.map((bound) => lowerExpression(scope, bound)),
    );
  return array;
}

/** Gives the target of an assignment the bounds of its result, which are i32s. In a loop, it usually has them. */
export function giveBounds(scope: Scope, array: ArrayAccess, bounds: Value[]): void {
  const { builder } = scope;
  if (!array.shape.isResized) return;
  builder.when(builder.op('not', hasBounds(scope, array, bounds)), () =>
    redimension(
      scope,
      array,
      bounds.map((bound) => builder.convert(bound, 'f64')),
    ),
  );
}

function redimension(scope: Scope, array: ArrayAccess, [rows, columns]: Value[]): void {
  scope.call('redimension', array.descriptor, rows, columns ?? 0);
  noteResized(scope, array);
}

/** Reloads the bounds that resizing an array may have changed. Only a parameter can have other names too. */
export function noteResized(scope: Scope, array: ArrayAccess): void {
  if (scope.unit.parameter('array', array.name)) reloadBounds(scope);
  else if (array.shape.isResized) array.reload(scope.builder);
}
