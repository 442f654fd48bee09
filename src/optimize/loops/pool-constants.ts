/**
 * Constant pooling. V8 builds a floating constant afresh at each use, in two or three instructions. So an innermost
 * loop without calls loads its constants from memory beforehand, and they stay in registers, or at worst are operands
 * on the stack:
 *
 *     for i = 1 to n             half = load pool[0]
 *       a[i] = b[i] * 0.5   →    for i = 1 to n
 *                                  a[i] = b[i] * half
 *
 * The pool holds the same bits, and nothing writes it. The pass runs last, since the loads would hide the constants
 * from others.
 */
import { bytesOf } from '../../../runtime/abi/text.js';
import { runsEveryIteration } from '../../analysis/induction.js';
import { isBrief, makesCalls } from '../../analysis/loop-cost.js';
import { Builder } from '../../ir/builder.js';
import { type Func, isPure, type Memory, type Value } from '../../ir/ir.js';
import { isFloat } from '../../ir/types.js';
import { type Loop, withPreheaders } from '../../ir/loops.js';
import { mapInPlace } from '../../ir/operands.js';

const isPoolable = ({ op, type, number }: Value): boolean => op === 'const' && isFloat(type) && number !== 0;

export function poolConstants(func: Func, memory: Memory): boolean {
  const loops = withPreheaders(func);
  const addresses = new Map<Value, number>();
  const addressOf = (constant: Value): number => {
    const bytes = (): Uint8Array =>
      bytesOf((constant.type === 'f32' ? Float32Array : Float64Array).of(constant.number));
    if (!addresses.has(constant)) addresses.set(constant, memory.constant(bytes()));
    return addresses.get(constant) as number;
  };
  for (const loop of loops.all) {
    if (loop.children.length > 0 || loop.header.isFallback || makesCalls(loop, loops) || isBrief(loop, loops)) continue;
    const builder = new Builder(func, loops.preheader(loop));
    const loads = new Map<Value, Value>();
    const pooled = (value: Value): Value => {
      if (!isPoolable(value)) return value;
      if (!loads.has(value)) loads.set(value, builder.load(value.type, addressOf(value)));
      return loads.get(value) as Value;
    };
    const isSparing = mustSpareRegisters(loop);
    for (const block of loop.blocks)
      if (!isSparing || runsEveryIteration(block, loop, loops))
        for (const { args } of block.instructions.filter(isPure)) mapInPlace(args, pooled);
  }
  return addresses.size > 0;
}

/** The floating registers that V8 can allocate on x64. */
const REGISTERS = 15;

/**
 * Whether to pool only the constants that every iteration uses. Too many constants push the loop's own variables onto
 * the stack. That is cheap, unless their loads must wait behind a store whose address is slow to compute, as a pixel's
 * is.
 */
function mustSpareRegisters(loop: Loop): boolean {
  const values = loop.instructions();
  return (
    values.some(({ op, args }) => op === 'store' && args[0].op === 'slowPath') &&
    new Set(values.filter(isPure).flatMap(({ args }) => args.filter(isPoolable))).size > REGISTERS
  );
}
