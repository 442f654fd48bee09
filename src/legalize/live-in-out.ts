/**
 * Live-in and live-out variables, for function splitting. The parts of a split function share no locals, so a variable
 * travels between them in memory. To store and load every variable would undo the gain of splitting, so a backward
 * liveness analysis finds the accesses that are needed:
 *
 *     part0: x = 1; y = 2                part0: x = 1; store x; y = 2
 *     part1: y = 3; print x, y     →     part1: load x; y = 3; print x, y
 *
 * An assignment is stored only if its value can leave the part and then be read, and a part loads only what it can read
 * before assigning it. So each read still sees the last assignment: if that was in another part, or in an earlier call
 * of this one, it was stored.
 */
import { Builder } from '../ir/builder.js';
import { addTo, instructionsOf } from '../ir/graph.js';
import type { Block, Func, Program, Value, Variable } from '../ir/ir.js';

/** A variable that a part has to load, and the entries at which it is live. */
export interface LiveIn {
  readonly variable: Variable;
  readonly address: number;
  readonly entries: ReadonlySet<Block>;
}

/**
 * Adds the stores, and returns what each part must load. A variable that other code can see is left to
 * `memory-slots.ts`; any other loses its memory slot here.
 */
export function storeLiveOutVariables(
  func: Func,
  blocks: Block[],
  partOf: ReadonlyMap<Block, number>,
  { functions, memory }: Program,
): Map<number | undefined, LiveIn[]> {
  const others = functions.filter((other) => other !== func).flatMap(instructionsOf);
  const usedByOthers = new Set(others.map(({ variable }) => variable));
  for (const { variable } of instructionsOf(func))
    if (variable?.memorySlot?.owner === func && !variable.memorySlot.exposed && !usedByOthers.has(variable))
      variable.memorySlot = undefined;

  const { reads, assignments } = usesIn(blocks);
  // Each block's predecessors in its own part, and in other parts.
  const [innerPredecessors, outerPredecessors] = [new Map<Block, Block[]>(), new Map<Block, Block[]>()];
  for (const block of blocks)
    for (const { to } of block.end.edges)
      addTo(partOf.get(to) === partOf.get(block) ? innerPredecessors : outerPredecessors, to, block);

  const liveIns = new Map<number | undefined, LiveIn[]>();
  for (const [variable, readers] of reads) {
    const assigned = assignments.get(variable) ?? new Map<Block, Value>();
    /** Walks back from the ends of `last` to the assignments, within their parts. Returns the entries reached. */
    const traceBack = (last: Block[], seen: Set<Block>): Block[] => {
      const entries: Block[] = [];
      for (let block; (block = last.pop());) {
        if (seen.has(block)) continue;
        seen.add(block);
        if (assigned.has(block)) continue;
        if (outerPredecessors.has(block)) entries.push(block);
        for (const earlier of innerPredecessors.get(block) ?? []) last.push(earlier);
      }
      return entries;
    };
    const before = (later: Block[], predecessors: Map<Block, Block[]>): Block[] =>
      later.flatMap((to) => predecessors.get(to) ?? []);
    // The entries at which a part needs the variable, and then the blocks from whose ends a value can get to one.
    const needing = [
      ...readers.filter((block) => outerPredecessors.has(block)),
      ...traceBack(before(readers, innerPredecessors), new Set()),
    ];
    const leaving = new Set<Block>();
    for (let entries = needing; entries.length > 0;) entries = traceBack(before(entries, outerPredecessors), leaving);
    const stored = [...assigned].filter(([block]) => leaving.has(block));
    if (stored.length === 0) continue;

    const address = memory.reserve(8);
    // A function that is entered again, as by `RUN`, would find there what it left the last time, and not zero.
    if (!func.runsOnce && leaving.has(func.entry) && !assigned.has(func.entry))
      new Builder(func).store(func.constant('i32', 0), func.constant(variable.type, 0), { offset: address });
    for (const [block, assignment] of stored)
      new Builder(func, block).store(func.constant('i32', 0), assignment.args[0], { offset: address });
    const byPart = new Map<number | undefined, Block[]>();
    for (const block of needing) addTo(byPart, partOf.get(block), block);
    for (const [part, entries] of byPart) addTo(liveIns, part, { variable, address, entries: new Set(entries) });
  }
  return liveIns;
}

/** For each variable: the blocks that read it before assigning it, and each block's last assignment. */
function usesIn(blocks: Block[]): { reads: Map<Variable, Block[]>; assignments: Map<Variable, Map<Block, Value>> } {
  const reads = new Map<Variable, Block[]>();
  const assignments = new Map<Variable, Map<Block, Value>>();
  for (const block of blocks) {
    for (const value of block.instructions) {
      const { op, variable } = value;
      if (!variable || variable.memorySlot) continue;
      const assigned = assignments.get(variable);
      if (op === 'set') assignments.set(variable, (assigned ?? new Map<Block, Value>()).set(block, value));
      else if (!assigned?.has(block) && reads.get(variable)?.at(-1) !== block) addTo(reads, variable, block);
    }
  }
  return { reads, assignments };
}
