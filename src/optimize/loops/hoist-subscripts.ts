import { mayWrite } from '../../analysis/alias.js';
import { isHoistableFrom } from '../../analysis/invariance.js';
import { makesCalls } from '../../analysis/loop-cost.js';
import { Builder } from '../../ir/builder.js';
import { appendCopy } from '../../ir/clone.js';
import { canRunAnywhere, type Func, isPure, type Value } from '../../ir/ir.js';
import { type Loop, withPreheaders } from '../../ir/loops.js';
import { applyReplacements } from '../../ir/operands.js';
import { loadEarly } from './early-loads.js';

/**
 * Reads before an innermost loop the elements that it uses as subscripts and never changes, such as `P(I)` in
 * `A(P(I),J)`. Their own checks stay in the loop, so what is read at an address that fails one is never used.
 */
export function hoistSubscripts(func: Func): boolean {
  const loops = withPreheaders(func);
  let changed = false;
  for (const loop of loops.all.filter((each) => each.children.length === 0 && !makesCalls(each))) {
    const instructions = loop.instructions();
    const isWritten = (aliasClass: string): boolean => instructions.some((each) => mayWrite(each, aliasClass));
    const feeding = new Set(instructions.flatMap(({ op, args }) => (op === 'index' ? args[0] : [])));
    for (const value of feeding)
      if (isPure(value) && !loop.isInvariant(value)) value.args.forEach((arg) => feeding.add(arg));

    const builder = new Builder(func, loops.preheader(loop));
    for (const load of instructions.filter((value) => value.op === 'load' && feeding.has(value))) {
      if (
        load.aliasClass === undefined ||
        isWritten(load.aliasClass) ||
        !isHoistableFrom(loop, load.args[0], canBeCopied)
      )
        continue;
      const address = builder.op('add', copyBefore(loop, load.args[0], builder), load.number);
      load.replacement = Object.assign(loadEarly(builder, loop, load, address), { bounds: load.bounds });
      changed = true;
    }
  }
  if (changed) applyReplacements(loops.graph.blocks);
  return changed;
}

const canBeCopied = (value: Value): boolean => value.op === 'index' || canRunAnywhere(value);

function copyBefore(loop: Loop, value: Value, builder: Builder): Value {
  if (loop.isInvariant(value)) return value;
  const args = value.args.map((arg) => copyBefore(loop, arg, builder));
  if (value.op === 'index') return builder.convert(args[0], 'i32');
  return appendCopy(builder.func, builder.block, value, args);
}
