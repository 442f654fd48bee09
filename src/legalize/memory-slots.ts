import { Builder, type Operand, rewriteBlock } from '../ir/builder.js';
import { instructionsOf, reversePostorder } from '../ir/graph.js';
import type { Func, MemorySlot, Program, Value, Variable } from '../ir/ir.js';
import { isHostCall } from '../ir/routines.js';

/**
 * A variable that others can see stays in a local all the same. Each assignment is also stored at its home, and
 * it is loaded again after anything that may have changed it there. A plain function loads it at each use.
 */
export function assignMemorySlots(program: Program): void {
  const shared = new Set<Variable>();
  const changedByCalls = new Set<Variable>();
  for (const func of program.functions) {
    for (const { op, variable } of instructionsOf(func)) {
      if (!variable?.memorySlot || (variable.memorySlot.owner === func && !variable.memorySlot.exposed)) continue;
      shared.add(variable);
      if (op === 'set' || variable.memorySlot.exposed) changedByCalls.add(variable);
    }
  }
  if (shared.size > 0) for (const func of program.functions) place(func, shared, changedByCalls);
}

const runsOtherCode = ({ op, routine }: Value): boolean =>
  op === 'invoke' || (op === 'call' && !!routine && isHostCall(routine));

function place(func: Func, shared: Set<Variable>, changedByCalls: Set<Variable>): void {
  const reads = instructionsOf(func).flatMap(({ op, variable }) =>
    op === 'get' && variable && shared.has(variable) ? variable : [],
  );
  const read = new Set(reads);
  const stale = [...read].filter((variable) => changedByCalls.has(variable));
  const base = (builder: Builder, { frame }: MemorySlot): Operand => (frame ? builder.get(frame) : 0);
  const reload = (builder: Builder, variable: Variable): void => {
    const memorySlot = variable.memorySlot as MemorySlot;
    builder.set(
      variable,
      builder.load(variable.type, base(builder, memorySlot), { offset: memorySlot.offset, bounds: variable.bounds }),
    );
  };

  for (const block of reversePostorder(func)) {
    rewriteBlock(func, block, (value, builder, keep) => {
      const { op, variable: assigned, args } = value;
      const memorySlot = op === 'set' && assigned && shared.has(assigned) && assigned.memorySlot;
      if (memorySlot) {
        // In a session, most assignments mark as set a variable that is known to be.
        const isTracked =
          !memorySlot.owner &&
          args[0].op === 'const' &&
          block !== func.entry &&
          read.has(assigned) &&
          !func.isUnoptimized;
        const held = isTracked ? [builder.get(assigned)] : [];
        builder.append('store', 'none', [builder.operand('i32', base(builder, memorySlot)), args[0], ...held], {
          number: memorySlot.offset,
        });
      }
      if (func.isUnoptimized && op === 'get' && assigned && shared.has(assigned)) reload(builder, assigned);
      keep();
      if (runsOtherCode(value) && !func.isUnoptimized) for (const variable of stale) reload(builder, variable);
    });
  }
  if (func.isUnoptimized) return;
  // The entry block does no more than take the parameters, so the frame is known by its end.
  const entry = new Builder(func);
  for (const variable of read) if (variable.memorySlot?.owner !== func) reload(entry, variable);
}
