/**
 * Which tests for overflow imply others? A vector loop need only know that something in its group has overflowed, since
 * the scalar loop then finds out what. So in `X = A * B: Y = X + C` a test of `Y` serves for `X` too.
 */
import type { Value } from '../../ir/ir.js';
import type { Op } from '../../ir/ops.js';

/** An infinity or a NaN in any operand of these gives one in the result. */
const KEEPS_OVERFLOW = new Set<Op>(['add', 'sub', 'mul', 'neg', 'abs']);

/** The values that must be finite if all of `results` are, and from which those are computed. */
export function overflowingInto(results: Value[]): Set<Value> {
  const operandsOf = ({ op, args }: Value): Value[] => (KEEPS_OVERFLOW.has(op) ? args : []);
  const sources = new Set(results.flatMap(operandsOf));
  for (const value of sources) for (const operand of operandsOf(value)) sources.add(operand);
  return sources;
}

/** Takes the conditions on which checks fail, and drops each test for overflow that another covers. */
export function withoutImpliedOverflows(failures: Value[]): Value[] {
  const covered = overflowingInto(failures.flatMap(({ op, args }) => (op === 'nonFinite' ? args : [])));
  return failures.filter(({ op, args }) => op !== 'nonFinite' || !covered.has(args[0]));
}
