import type { Value } from '../../../../../ir/ir.js';
import type { Reference } from '../../syntax/tree.js';
import { suffixOf } from '../../syntax/types.js';
import { unclaimedArray } from '../expressions/inherited.js';
import { lowerSubscript } from '../expressions/lvalues.js';
import type { Scope } from '../expressions/scope.js';

/**
 * Passes an array to the library as raw bytes, for the next call: the graphics GET or PUT, PALETTE USING, BLOAD or
 * BSAVE. The array's address escapes by this. An array that is named without subscripts must exist already.
 */
export function passArray(scope: Scope, array: Reference): void {
  const { builder } = scope;
  const { arrays, state } = scope.unit;
  const name = scope.nameOf(array);
  if (suffixOf(name) === '$') return scope.fail('typeMismatch');
  const subscripts = array.kind === 'element' ? array.subscripts.map((each) => lowerSubscript(scope, each)) : [];
  if (array.kind === 'element') arrays.addressOf(scope, name, subscripts);
  builder.check(arrays.existenceOf(scope, name), 'badValue');
  const base = builder.get(state.base);
  const firstAlong = (axis: number): Value => (subscripts[axis] ? builder.convert(subscripts[axis], 'i32') : base);
  arrays.ifPresent(builder, name, (storage) => {
    const { data, counts } = arrays.layoutOf(builder, storage);
    scope.call('gwSetArrayArgument', data, storage.elementBytes, base);
    counts.forEach((count, axis) => scope.call('gwAddArgumentAxis', count, firstAlong(axis)));
  });
  if (!scope.unit.inherits) return;
  const entry = unclaimedArray(scope, name);
  builder.when(entry, () => scope.call('gwSetInheritedArgument', entry, base));
}
