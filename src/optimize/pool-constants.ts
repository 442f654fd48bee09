import { bytesOf } from '../../runtime/abi/text.js';
import { Builder } from '../ir/builder.js';
import { mapInPlace } from '../ir/graph.js';
import { type Func, isFloat, isPure, type Memory, type Value } from '../ir/ir.js';
import { withPreheaders } from '../ir/loops.js';
import { isBrief } from './counted-loops.js';
import { makesCalls } from './hoist-checks.js';

/**
 * V8 builds a floating constant afresh at each use, in two or three instructions. This has an innermost loop load its
 * constants beforehand, so that they stay in registers, or at worst are operands on the stack.
 */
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
    if (loop.children.length > 0 || loop.header.isFallback || makesCalls(loop) || isBrief(loop, loops)) continue;
    const builder = new Builder(func, loops.preheader(loop));
    const loads = new Map<Value, Value>();
    const pooled = (value: Value): Value => {
      if (value.op !== 'const' || !isFloat(value.type) || value.number === 0) return value;
      if (!loads.has(value)) loads.set(value, builder.load(value.type, addressOf(value)));
      return loads.get(value) as Value;
    };
    for (const { instructions } of loop.blocks)
      for (const { args } of instructions.filter(isPure)) mapInPlace(args, pooled);
  }
  return addresses.size > 0;
}
