/**
 * Strength reduction. An address that takes a multiplication in each iteration of an innermost loop, as that of a row
 * does, becomes a variable that the loop steps:
 *
 *     for i = 1 to n                     p = base + row
 *       s = s + load(base + i*row)  →    for i = 1 to n
 *                                          s = s + load(p); p = p + row
 *
 * The address is linear in one counter, and sums and products of i32s wrap, so the two are equal in every iteration
 * whatever overflows. Along a row nothing is gained, since the processor scales by an element's size as it adds.
 */
import { Affine } from '../../analysis/affine.js';
import { runsEveryIteration, stepOf } from '../../analysis/induction.js';
import { isBrief, makesCalls } from '../../analysis/loop-cost.js';
import { Builder } from '../../ir/builder.js';
import { appendCopy } from '../../ir/clone.js';
import type { Func, Value } from '../../ir/ir.js';
import { type Loop, type Loops, withPreheaders } from '../../ir/loops.js';

/** Each stepped address needs a register, where a base that is only read can stay on the stack. */
const MAX_ADDRESSES = 6;
const FREE_SCALES = [1, 2, 4, 8];

export function reduceStrength(func: Func): boolean {
  const loops = withPreheaders(func);
  const isCandidate = (loop: Loop): boolean =>
    loop.children.length === 0 && !loop.header.isFallback && !makesCalls(loop, loops) && !isBrief(loop, loops);
  return loops.all.filter((loop) => isCandidate(loop) && stepAddresses(loop, loops)).length > 0;
}

function stepAddresses(loop: Loop, loops: Loops): boolean {
  const { func } = loops.graph;
  const { header } = loop;
  const counters = header.params.filter((param) => param.type === 'i32' && stepOf(param, loop, func));
  const affine = new Affine(loop, counters);
  const multiplies = (value: Value): boolean =>
    !loop.isInvariant(value) &&
    ((value.op === 'mul' && !value.args.some(({ op, number }) => op === 'const' && FREE_SCALES.includes(number))) ||
      value.args.some(multiplies));
  const accesses = loop.instructions().filter(({ op }) => op === 'load' || op === 'store');
  const addresses = new Set(
    accesses
      .filter(({ block }) => block && runsEveryIteration(block, loop, loops))
      .map(({ args }) => args[0])
      .filter((address) => affine.countersOf(address)?.length === 1 && multiplies(address)),
  );
  if (addresses.size === 0 || addresses.size > MAX_ADDRESSES) return false;

  const entry = new Builder(func, loops.preheader(loop));
  const { args: starts } = entry.block.end.edges[0];
  const firstOf = (value: Value): Value => {
    if (loop.isInvariant(value)) return value;
    if (value.op === 'param') return starts[header.params.indexOf(value)];
    return appendCopy(func, entry.block, value, value.args.map(firstOf));
  };
  const strideOf = (value: Value): Value => {
    const { op, args } = value;
    if (!affine.countersOf(value)?.length) return entry.i32(0);
    if (op === 'param') return stepOf(value, loop, func) as Value;
    if (op === 'convert') return strideOf(args[0]);
    if (op === 'add' || op === 'sub') return entry.op(op, ...args.map(strideOf));
    const [moving, factor] = affine.countersOf(args[0])?.length ? args : args.toReversed();
    return entry.op(
      'mul',
      strideOf(moving),
      op === 'mul' ? entry.convert(firstOf(factor), 'i32') : 2 ** factor.number % 2 ** 32,
    );
  };
  for (const address of addresses) {
    const stride = strideOf(address);
    starts.push(firstOf(address));
    const stepped = func.addParam(header, 'i32');
    for (const latch of new Set(loop.latches)) {
      const next = new Builder(func, latch).op('add', stepped, stride);
      for (const edge of latch.end.edges) if (edge.to === header) edge.args.push(next);
    }
    for (const { args } of accesses) if (args[0] === address) args[0] = stepped;
  }
  return true;
}
