/**
 * Between the parts of a function that is cut up, a variable travels in memory. An assignment is stored only if its
 * value can leave the part and then be read, and a part loads only what it can read before assigning it. So each
 * read still sees the last assignment: if that was in another part, or in an earlier stay in this one, it was stored.
 */
import { Builder } from '../ir/builder.js';
import { addTo, instructionsOf } from '../ir/graph.js';
import type { Block, Func, Program, Value, Variable } from '../ir/ir.js';

/** A variable that a part has to load, and the ways in at which it needs it. */
export interface LiveIn {
  readonly variable: Variable;
  readonly address: number;
  readonly entries: ReadonlySet<Block>;
}

/** Adds the stores, and gives what each part must load. What others can see is left to `homes.ts`. */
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
  const [near, far] = [new Map<Block, Block[]>(), new Map<Block, Block[]>()];
  for (const block of blocks)
    for (const { to } of block.end.edges) addTo(partOf.get(to) === partOf.get(block) ? near : far, to, block);

  const liveIns = new Map<number | undefined, LiveIn[]>();
  for (const [variable, readers] of reads) {
    const assigned = assignments.get(variable) ?? new Map<Block, Value>();
    /** Goes back from the ends of `last` to the assignments, within their parts. Gives the ways in that it reaches. */
    const traceBack = (last: Block[], seen: Set<Block>): Block[] => {
      const entries: Block[] = [];
      for (let block; (block = last.pop());) {
        if (seen.has(block)) continue;
        seen.add(block);
        if (assigned.has(block)) continue;
        if (far.has(block)) entries.push(block);
        for (const earlier of near.get(block) ?? []) last.push(earlier);
      }
      return entries;
    };
    const before = (later: Block[], ways: Map<Block, Block[]>): Block[] => later.flatMap((to) => ways.get(to) ?? []);
    const needing = [...readers.filter((block) => far.has(block)), ...traceBack(before(readers, near), new Set())];
    const leaving = new Set<Block>();
    for (let entries = needing; entries.length > 0;) entries = traceBack(before(entries, far), leaving);
    const stored = [...assigned].filter(([block]) => leaving.has(block));
    if (stored.length === 0) continue;

    const address = memory.reserve(8);
    // A function that is entered again, as by RUN, finds there what it left the last time.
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
