/**
 * CHAIN passes variables to the next program by name, through a list in the library. That program claims those that it
 * has storage for. The rest stay in the list: a variable that the program never names, and an array that it never uses
 * with that rank. Such an unclaimed array exists all the same, so a DIM of it must fail.
 */
import { INHERITED_NAME } from '../../../../../../runtime/abi/microsoft/layouts.js';
import type { Value } from '../../../../../ir/ir.js';
import type { Scope } from './scope.js';

/** The name under which the library's list holds a variable or an array. */
export const inheritedKey = (name: string, isArray = false): string =>
  INHERITED_NAME.start + name + (isArray ? INHERITED_NAME.endOfArray : INHERITED_NAME.end);

/** The list's entry for an unclaimed array, or 0 if there is none. Without a `name`, any array will do. */
export function unclaimedArray(scope: Scope, name?: string): Value {
  if (!scope.unit.inherits) return scope.builder.i32(0);
  return scope.call('gwFindInherited', scope.text(name ? inheritedKey(name, true) : INHERITED_NAME.endOfArray));
}
