/**
 * Hoisting of invariant loads that serve as subscripts or limits. Looks in an innermost loop without calls for an
 * element such as `P(I)` in `A(P(I),J)` or in `WHILE J < P(I)`, and reads it before the loop:
 *
 *     for j = 1 to n               t = p[i]
 *       check i in bounds          for j = 1 to n
 *       t = p[i]             →       check i in bounds
 *       a[t, j] = 0                  a[t, j] = 0
 *
 * This runs just before integer versioning, to which the subscript is then one more invariant. The value is the same,
 * since the address is invariant and nothing in the loop may write that array. The element's own check stays in the
 * loop, so the loop never uses what is read at an invalid address, and `loadEarly` sees that reading it cannot trap.
 */
import { mayWrite } from '../../analysis/alias.js';
import { isHoistableFrom } from '../../analysis/invariance.js';
import { makesCalls } from '../../analysis/loop-cost.js';
import { Builder } from '../../ir/builder.js';
import { appendCopy } from '../../ir/clone.js';
import { canRunAnywhere, type Func, isPure, type Range, type Value } from '../../ir/ir.js';
import { type Loop, withPreheaders } from '../../ir/loops.js';
import { applyReplacements } from '../../ir/operands.js';
import { loadEarly } from './early-loads.js';

export function hoistSubscripts(func: Func): boolean {
  const loops = withPreheaders(func);
  let changed = false;
  for (const loop of loops.all.filter((each) => each.children.length === 0 && !makesCalls(each, loops))) {
    const instructions = loop.instructions();
    const isWritten = (aliasClass: string): boolean => instructions.some((each) => mayWrite(each, aliasClass));
    const feeding = new Set(instructions.flatMap(({ op, args }) => (op === 'index' ? args[0] : [])));
    const limit = loop.latches[0].end.value;
    if (limit?.op === 'lt' || limit?.op === 'le') feeding.add(limit);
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
      load.replacement = confined(builder, loadEarly(builder, loop, load, address), load.bounds);
      changed = true;
    }
  }
  if (changed) applyReplacements(loops.graph.blocks);
  return changed;
}

/**
 * What is read at an invalid address may lie outside the `bounds` of the elements, and the tests that later passes put
 * before the loop rely on every range. So an integer is forced into them, and a float goes without.
 */
function confined(builder: Builder, early: Value, bounds: Range | undefined): Value {
  return bounds && early.type === 'i32' ? builder.select(builder.fits(early, bounds), early, bounds.low) : early;
}

const canBeCopied = (value: Value): boolean => value.op === 'index' || canRunAnywhere(value);

/** Computes `value` again before the loop. An `index` becomes a mere conversion, since its check stays behind. */
function copyBefore(loop: Loop, value: Value, builder: Builder): Value {
  if (loop.isInvariant(value)) return value;
  const args = value.args.map((arg) => copyBefore(loop, arg, builder));
  if (value.op === 'index') return builder.convert(args[0], 'i32');
  return appendCopy(builder.func, builder.block, value, args);
}
