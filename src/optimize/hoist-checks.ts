import { Builder } from '../ir/builder.js';
import { sizeOf } from '../ir/graph.js';
import { type Block, type Func, isInteger, type Value } from '../ir/ir.js';
import { type Loop, type Loops, withPreheaders } from '../ir/loops.js';
import { promoteVariables } from '../ir/ssa.js';
import { type CountedLoop, countedLoop, isBrief, runsEveryPass } from './counted-loops.js';
import { allOf, detachLoops, splitLoop } from './version.js';

const MAX_LOOP_SIZE = 400;
const GROWTH_PER_FUNCTION = 3000;
const MAX_SUBSCRIPT_DEPTH = 6;

/**
 * Tests once, before an innermost loop, the checks that are the same on every pass or whose subscript moves in
 * step with the counter. If one might fail, a copy of the loop with all its checks runs, and fails where it should.
 */
export function hoistChecks(func: Func): void {
  let allowance = GROWTH_PER_FUNCTION;
  const loops = withPreheaders(func);
  const plans = loops.all.flatMap((loop) => {
    const size = sizeOf(loop.blocks);
    if (
      loop.children.length > 0 ||
      loop.header.isFallback ||
      size > Math.min(MAX_LOOP_SIZE, allowance) ||
      makesCalls(loop) ||
      isBrief(loop, loops)
    )
      return [];
    const builder = new Builder(func, loops.preheader(loop));
    const { checks, conditions } = hoistable(loop, loops, builder);
    if (checks.size === 0) return [];
    allowance -= size;
    return { loop, builder, checks, guard: allOf(builder, conditions) };
  });
  if (plans.length === 0) return;
  detachLoops(
    func,
    plans.map(({ loop }) => loop),
  );
  for (const { loop, builder, checks, guard } of plans) {
    splitLoop(builder, loop, guard);
    for (const block of loop.blocks) block.instructions = block.instructions.filter((value) => !checks.has(value));
  }
  promoteVariables(func);
}

/** Beside a call, a check costs too little to be worth a second copy of the loop. */
export function makesCalls(loop: Loop): boolean {
  return [...loop.blocks].some((block) => block.instructions.some(({ op }) => op === 'call' || op === 'invoke'));
}

function hoistable(loop: Loop, loops: Loops, builder: Builder): { checks: Set<Value>; conditions: Value[] } {
  const counted = countedLoop(loop, loops);
  const checks = new Set<Value>();
  const conditions: Value[] = [];
  for (const block of loop.blocks) {
    // A check that some passes skip may well be skipped because it would fail.
    if (!runsEveryPass(block, loop, loops)) continue;
    let ends: Value[] | undefined;
    for (const check of block.instructions.filter(({ op }) => op === 'check')) {
      const [condition] = check.args;
      const [subscript, count] = condition.args;
      if (loop.isInvariant(condition)) {
        conditions.push(builder.op('ne', condition, 0));
      } else if (
        counted &&
        condition.op === 'below' &&
        loop.isInvariant(count) &&
        isAffine(subscript, loop, counted.counter)
      ) {
        ends ??= extremes(counted, block, loops, builder, conditions);
        for (const end of ends) {
          const reached = substitute(subscript, loop, end, builder, conditions);
          conditions.push(builder.op('below', reached, builder.convert(count, 'i64')));
        }
      } else continue;
      checks.add(check);
    }
  }
  return { checks, conditions };
}

/** Values, as i64, between which the counter lies in `block`, given the conditions that this adds. */
function extremes(
  { start, step, test, ascends, lastPassing }: CountedLoop,
  block: Block,
  loops: Loops,
  builder: Builder,
  conditions: Value[],
): Value[] {
  const first = builder.convert(start, 'i64');
  const isAfterTest = block !== test && loops.graph.dominates(test, block);
  const last = isAfterTest
    ? lastPassing(builder)
    : builder.op('add', lastPassing(builder), builder.convert(step, 'i64'));
  conditions.push(ascends ? builder.op('lt', 0, step) : builder.op('lt', step, 0));
  conditions.push(fitsI32(builder, last));
  return [first, last];
}

const fitsI32 = (builder: Builder, wide: Value): Value =>
  builder.op('below', builder.op('add', wide, 2 ** 31), 2 ** 32);

/** Whether `value` is linear in the counter, with at most one product, so that its i64 form cannot overflow. */
function isAffine(value: Value, loop: Loop, counter: Value, depth = MAX_SUBSCRIPT_DEPTH, mayMultiply = true): boolean {
  if (value === counter) return true;
  const { op, args } = value;
  const varying = args.filter((arg) => !loop.isInvariant(arg));
  if (depth === 0 || !args.every(({ type }) => isInteger(type))) return false;
  if (op === 'add' || op === 'sub' || op === 'convert')
    return varying.every((arg) => isAffine(arg, loop, counter, depth - 1, mayMultiply));
  const isNarrow = (arg: Value): boolean =>
    arg.type === 'i32' ||
    (arg.op === 'const' ? Math.abs(arg.number) < 2 ** 31 : arg.op === 'convert' && arg.args[0].type === 'i32');
  return (
    op === 'mul' &&
    mayMultiply &&
    varying.length === 1 &&
    args.every(isNarrow) &&
    isAffine(varying[0], loop, counter, depth - 1, false)
  );
}

/** `value` as an i64, for one value of the counter. That leaves out wrapping, so an i32 that is widened must fit. */
function substitute(value: Value, loop: Loop, counter: Value, builder: Builder, conditions: Value[]): Value {
  if (loop.isInvariant(value)) return builder.convert(value, 'i64');
  if (value.op === 'param') return counter;
  const operands = value.args.map((arg) => substitute(arg, loop, counter, builder, conditions));
  if (value.op !== 'convert') return builder.op(value.op as 'add' | 'sub' | 'mul', ...operands);
  if (value.type === 'i64' && operands[0] !== counter) conditions.push(fitsI32(builder, operands[0]));
  return operands[0];
}
