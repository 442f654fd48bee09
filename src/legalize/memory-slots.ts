/**
 * Keeps shared variables in memory. SSA construction makes every variable local to its function, so one that other code
 * can see, such as a `DEF` function or a later direct line, needs loads and stores of its memory slot.
 *
 * The function's own copy acts as a write-through cache. Every assignment is also stored, and the variable is loaded on
 * entry, and again after each call that may have changed it:
 *
 *     set x 1                  store x's slot, 1; set x 1
 *     invoke f          →      invoke f; set x (load x's slot)         ; if f, or what f calls, assigns x
 *     get x                    get x
 *
 * So the slot is always up to date, and a loop without calls never loads it. Dead-code elimination removes the loads
 * that nothing uses. A function that `isUnoptimized` loads the variable at each use instead. When optimizing, a store
 * may wait for as long as nothing can see the slot: see `merged-stores.ts`.
 */
import { Builder, rewriteBlock } from '../ir/builder.js';
import { instructionsOf, reversePostorder } from '../ir/graph.js';
import type { Func, MemorySlot, Program, Value, Variable } from '../ir/ir.js';
import { runsOtherCode } from '../ir/routines.js';
import { mergedStores } from './merged-stores.js';

export function assignMemorySlots(program: Program, optimize = false): void {
  const shared = new Set<Variable>();
  const assignedByAny = new Set<Variable>();
  for (const func of program.functions) {
    for (const { op, variable } of instructionsOf(func)) {
      if (!variable?.memorySlot || (variable.memorySlot.owner === func && !variable.memorySlot.exposed)) continue;
      shared.add(variable);
      if (op === 'set') assignedByAny.add(variable);
    }
  }
  if (shared.size === 0) return;
  const summaries = new Map(program.functions.map((func) => [func, summarize(func)]));
  const assignedByCallee = new Map<Func, ReadonlySet<Variable>>();
  const assignedBy = ({ callee }: Value): ReadonlySet<Variable> => {
    if (!callee) return assignedByAny;
    if (!assignedByCallee.has(callee)) assignedByCallee.set(callee, assignedFrom(callee, summaries) ?? assignedByAny);
    return assignedByCallee.get(callee) as ReadonlySet<Variable>;
  };
  for (const func of program.functions) {
    if (func.isUnoptimized) accessDirectly(func, shared);
    else addAccesses(func, shared, assignedBy, optimize);
  }
}

/** The variables with memory slots that a function assigns, and what it calls. Unknown code is `undefined`. */
interface Summary {
  readonly assigned: Set<Variable>;
  readonly callees: Set<Func | undefined>;
}

function summarize(func: Func): Summary {
  const summary: Summary = { assigned: new Set(), callees: new Set() };
  for (const value of instructionsOf(func)) {
    if (value.op === 'set' && value.variable?.memorySlot) summary.assigned.add(value.variable);
    if (runsOtherCode(value)) summary.callees.add(value.callee);
  }
  return summary;
}

/** The variables that a call of `func` may assign, or undefined if it may run unknown code. */
function assignedFrom(func: Func, summaries: Map<Func, Summary>): Set<Variable> | undefined {
  const all = new Set<Variable>();
  const reached = new Set<Func | undefined>([func]);
  for (const each of reached) {
    const summary = each && summaries.get(each);
    if (!summary) return undefined;
    for (const variable of summary.assigned) all.add(variable);
    for (const callee of summary.callees) reached.add(callee);
  }
  return all;
}

const base = (builder: Builder, { frame }: MemorySlot): Value => (frame ? builder.get(frame) : builder.i32(0));

/** Turns each `get` of a shared variable into a load, and each `set` into a store. */
function accessDirectly(func: Func, shared: Set<Variable>): void {
  for (const block of reversePostorder(func)) {
    rewriteBlock(func, block, (value, builder, keep) => {
      const { op, variable, args } = value;
      if (variable?.memorySlot && shared.has(variable)) {
        value.args = [base(builder, variable.memorySlot), ...args];
        value.op = op === 'get' ? 'load' : 'store';
        value.number = variable.memorySlot.offset;
        value.bounds = op === 'get' ? variable.bounds : undefined;
        value.variable = undefined;
      }
      keep();
    });
  }
}

function addAccesses(
  func: Func,
  shared: Set<Variable>,
  assignedBy: (call: Value) => ReadonlySet<Variable>,
  optimize: boolean,
): void {
  const reads = instructionsOf(func).flatMap(({ op, variable }) =>
    op === 'get' && variable && shared.has(variable) ? variable : [],
  );
  const read = new Set(reads);
  const reload = (builder: Builder, variable: Variable): void => {
    const memorySlot = variable.memorySlot as MemorySlot;
    builder.set(
      variable,
      builder.load(variable.type, base(builder, memorySlot), { offset: memorySlot.offset, bounds: variable.bounds }),
    );
  };

  // A constant is stored at once, since `simplify` can often drop that store.
  const mayWait = ({ variable, args }: Value): boolean =>
    args[0].op !== 'const' &&
    !!variable?.memorySlot &&
    read.has(variable) &&
    !variable.memorySlot.exposed &&
    !variable.memorySlot.frame;
  const merged = optimize && read.size > 0 ? mergedStores(func, mayWait) : undefined;

  for (const block of reversePostorder(func)) {
    rewriteBlock(func, block, (value, builder, keep) => {
      const { op, variable: accessed, args } = value;
      const memorySlot = op === 'set' && accessed && shared.has(accessed) && accessed.memorySlot;
      if (memorySlot && !merged?.assignments.has(value)) {
        // In a session, most assignments also set a flag that is known to be set already. The store is given the old
        // value, so that `simplify` can drop it.
        const isTracked = !memorySlot.owner && args[0].op === 'const' && block !== func.entry && read.has(accessed);
        const old = isTracked ? [builder.get(accessed)] : [];
        builder.append('store', 'none', [base(builder, memorySlot), args[0], ...old], {
          number: memorySlot.offset,
        });
      }
      keep();
      if (!runsOtherCode(value)) return;
      const assigned = assignedBy(value);
      for (const variable of read)
        if (variable.memorySlot?.exposed || assigned.has(variable)) reload(builder, variable);
    });
    const variables = merged?.atJoins.get(block);
    if (!variables) continue;
    const [builder, rest] = [new Builder(func, block), block.instructions.splice(0)];
    for (const variable of variables) builder.store(0, builder.get(variable), { offset: variable.memorySlot?.offset });
    block.adopt(rest);
  }
  // The entry block does no more than take the parameters, so the frame is known by its end.
  const entry = new Builder(func);
  for (const variable of read) if (variable.memorySlot?.owner !== func) reload(entry, variable);
}
