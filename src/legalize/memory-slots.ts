/**
 * Keeps shared variables in memory. SSA construction makes every variable local to its function, so one that other code
 * can see, such as a `DEF` function or a later direct line, needs loads and stores of its memory slot.
 *
 * The function's own copy acts as a write-through cache. Every assignment is also stored, and the variable is loaded on
 * entry, and again after each call that may have changed it:
 *
 *     set x 1                  store x's slot, 1; set x 1
 *     invoke f          →      invoke f; set x (load x's slot)         ; if any other code assigns x
 *     get x                    get x
 *
 * So the slot is always up to date, and a loop without calls never loads it. Dead-code elimination removes the loads
 * that nothing uses. A function that `isUnoptimized` loads the variable at each use instead.
 */
import { Builder, type Operand, rewriteBlock } from '../ir/builder.js';
import { instructionsOf, reversePostorder } from '../ir/graph.js';
import type { Func, MemorySlot, Program, Value, Variable } from '../ir/ir.js';
import { isHostCall } from '../ir/routines.js';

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
  if (shared.size > 0) for (const func of program.functions) addAccesses(func, shared, changedByCalls);
}

/** Whether an instruction may run other code of the program, as a call of the host can. */
const runsOtherCode = ({ op, routine }: Value): boolean =>
  op === 'invoke' || (op === 'call' && !!routine && isHostCall(routine));

function addAccesses(func: Func, shared: Set<Variable>, changedByCalls: Set<Variable>): void {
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
      const { op, variable: accessed, args } = value;
      const memorySlot = op === 'set' && accessed && shared.has(accessed) && accessed.memorySlot;
      if (memorySlot) {
        // In a session, most assignments also set a flag that is known to be set already. The store is given the old
        // value, so that `simplify` can drop it.
        const isTracked =
          !memorySlot.owner &&
          args[0].op === 'const' &&
          block !== func.entry &&
          read.has(accessed) &&
          !func.isUnoptimized;
        const old = isTracked ? [builder.get(accessed)] : [];
        builder.append('store', 'none', [builder.operand('i32', base(builder, memorySlot)), args[0], ...old], {
          number: memorySlot.offset,
        });
      }
      if (func.isUnoptimized && op === 'get' && accessed && shared.has(accessed)) reload(builder, accessed);
      keep();
      if (runsOtherCode(value) && !func.isUnoptimized) for (const variable of stale) reload(builder, variable);
    });
  }
  if (func.isUnoptimized) return;
  // The entry block does no more than take the parameters, so the frame is known by its end.
  const entry = new Builder(func);
  for (const variable of read) if (variable.memorySlot?.owner !== func) reload(entry, variable);
}
