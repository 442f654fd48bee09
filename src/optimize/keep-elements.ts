import { Builder, rewriteBlock } from '../ir/builder.js';
import { applyReplacements } from '../ir/graph.js';
import type { Func, Value, Variable } from '../ir/ir.js';
import { withPreheaders } from '../ir/loops.js';
import { promoteVariables } from '../ir/ssa.js';
import { makesCalls } from './hoist-checks.js';

/**
 * Keeps in a local an element that an innermost loop reads on every pass, as in `C(I,J) = C(I,J) + …`, if no
 * other element of its array is written there. Its stores stay, so memory is always up to date.
 */
export function keepElements(func: Func): void {
  const loops = withPreheaders(func);
  let changed = false;
  for (const loop of loops.all.filter((each) => each.children.length === 0 && !makesCalls(each))) {
    const stores = [...loop.blocks].flatMap((block) => block.instructions.filter(({ op }) => op === 'store'));
    // After a check, the address may be one that only the check makes valid.
    const firstCheck = loop.header.instructions.findIndex(({ op }) => op === 'check' || op === 'index');
    for (const load of loop.header.instructions.slice(0, firstCheck < 0 ? undefined : firstCheck)) {
      const { op, type, region, args, number: offset, bounds, bytes } = load;
      if (op !== 'load' || region === undefined || load.replacement || !loop.isInvariant(args[0])) continue;
      const isSame = (other: Value): boolean =>
        other.args[0] === args[0] && other.number === offset && (other.args[1] ?? other).type === type;
      if (!stores.every((store) => store.region !== region || isSame(store))) continue;

      const element: Variable = { name: region, type };
      const entry = new Builder(func, loops.preheader(loop));
      entry.set(element, entry.load(type, args[0], { offset, region, bounds, bytes }));
      for (const block of loop.blocks) {
        rewriteBlock(func, block, (value, builder, keep) => {
          const isElement = value.region === region && isSame(value);
          if (isElement && value.op === 'load') value.replacement = builder.get(element);
          if (isElement && value.op === 'store') builder.set(element, value.args[1]);
          keep();
        });
      }
      changed = true;
    }
  }
  if (!changed) return;
  applyReplacements(loops.graph.blocks);
  promoteVariables(func);
}
