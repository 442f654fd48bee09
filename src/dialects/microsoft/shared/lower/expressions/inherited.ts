/**
 * What CHAIN has passed on and the program has no place for stays in the library: a variable that it never names, and an
 * array that it never gives that number of subscripts. Such an array exists all the same.
 */
import { INHERITED_NAME } from '../../../../../../runtime/abi/microsoft/layouts.js';
import type { Value } from '../../../../../ir/ir.js';
import type { Scope } from './scope.js';

export const inheritedKey = (name: string, isArray = false): string =>
  INHERITED_NAME.start + name + (isArray ? INHERITED_NAME.endOfArray : INHERITED_NAME.end);

/** The entry of such an array, or without a name of any, or else 0. */
export function unclaimedArray(scope: Scope, name?: string): Value {
  if (!scope.unit.inherits) return scope.builder.i32(0);
  return scope.call('gwFindInherited', scope.text(name ? inheritedKey(name, true) : INHERITED_NAME.endOfArray));
}
