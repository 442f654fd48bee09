import { ARRAY } from '../../../../../runtime/abi/layouts.js';
import type { Builder } from '../../../../ir/builder.js';
import type { Value } from '../../../../ir/ir.js';
import type { Unit } from '../check/unit.js';
import { jumpsOf, type Parameter, targetsOf, typeOfName } from '../syntax/tree.js';

/**
 * A subprogram with loops holds its numeric arguments in variables, whose homes are the caller's. That is right unless
 * two of them are one, or one is an element of another. It tests for that once, and leaves such a call to a second copy.
 */

export const isNumber = ({ kind, name }: Parameter): boolean => kind === 'scalar' && typeOfName(name) === 'number';

export function promotesArguments({ parameters, all }: Unit): boolean {
  const hasLoop = all.some((each) => each.kind === 'for' || jumpsOf(each).some(({ line }) => line <= each.line));
  return hasLoop && parameters.some(isNumber);
}

/** Whether the arguments, which are at `addresses`, overlap in a way that matters. Undefined if they cannot. */
export function overlap(builder: Builder, { parameters, all }: Unit, addresses: Value[]): Value | undefined {
  // What a call changes is loaded again afterwards.
  const assigned = new Set(all.flatMap(targetsOf).flatMap(({ kind, name }) => (kind === 'variable' ? name : [])));
  const tests = parameters.flatMap((number, at) =>
    parameters.flatMap((other, otherAt) => {
      if (!isNumber(number) || typeOfName(other.name) !== 'number') return [];
      const [address, otherAddress] = [addresses[at], addresses[otherAt]];
      if (other.kind === 'array') return isElementOf(builder, address, otherAddress);
      const matters = isNumber(other) && otherAt > at && (assigned.has(number.name) || assigned.has(other.name));
      return matters ? builder.op('eq', address, otherAddress) : [];
    }),
  );
  return tests.length > 0 ? tests.reduce((a, b) => builder.op('or', a, b)) : undefined;
}

function isElementOf(builder: Builder, address: Value, array: Value): Value {
  const [data, capacity] = [ARRAY.offsets.data, ARRAY.offsets.capacity].map((offset) =>
    builder.load('i32', array, { offset }),
  );
  return builder.op('below', builder.op('sub', address, data), builder.op('shl', capacity, 3));
}
