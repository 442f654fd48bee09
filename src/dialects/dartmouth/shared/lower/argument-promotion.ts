/**
 * Argument promotion: keeps a subprogram's by-reference numbers in registers.
 *
 *     100 sub "sum": a(), n, s
 *     110 for i = 1 to n
 *     120 let s = s + a(i)
 *     130 next i
 *
 * `n` and `s` are addresses, and a store to `s` might change `n` or `a(i)`, so each use would need a load. In a
 * subprogram with a loop they become IR variables instead, whose memory slots are the caller's cells. Assignments are
 * still stored there, but reads come from registers.
 *
 * That is wrong if the arguments alias, as in `call "sum": v(), k, k` or `call "sum": v(), k, v(1)`. So the addresses
 * are compared once, before the body runs, and a call whose arguments overlap goes to a second copy of the subprogram
 * that promotes nothing. This applies to both calling conventions.
 */
import { ARRAY } from '../../../../../runtime/abi/layouts.js';
import type { Builder } from '../../../../ir/builder.js';
import type { Value } from '../../../../ir/ir.js';
import type { Unit } from '../check/unit.js';
import { jumpsOf, type Parameter, targetsOf, typeOfName } from '../syntax/tree.js';

export const isNumber = ({ kind, name }: Parameter): boolean => kind === 'scalar' && typeOfName(name) === 'number';

/** Whether promotion is worth a second copy: the subprogram has a loop and a numeric parameter. */
export function promotesArguments({ parameters, all }: Unit): boolean {
  const hasLoop = all.some((each) => each.kind === 'for' || jumpsOf(each).some(({ line }) => line <= each.line));
  return hasLoop && parameters.some(isNumber);
}

/** Emits the test that the arguments at `addresses` alias in a way that matters. Returns undefined if they cannot. */
export function overlap(builder: Builder, { parameters, all }: Unit, addresses: Value[]): Value | undefined {
  // Only assignments count, because promoted arguments are reloaded after any call that could change them.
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
