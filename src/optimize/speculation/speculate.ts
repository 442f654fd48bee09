/**
 * Integer speculation. BASIC keeps its numbers in floats, and range analysis often cannot prove that one is a small
 * integer: it may come from `INPUT`, or from an array. This pass guesses, and adds guards that test the guess at run
 * time. Range analysis takes a guard that has passed as a fact, so `narrow.ts` can then use integers.
 *
 *     input k                           input k; call loop(k, n)
 *     for i = 1 to n                    loop(k, n):
 *       a(i) = a(a(i)) + k       →        guard k and n are small whole numbers, and `a` is stored as i32s
 *                                         for i = 1 to n
 *                                           t = a(a(i)) + k; guard t likewise; a(i) = t
 *
 * A guard is a `check` with a deoptimization state in place of a fault. If it fails, the run goes on from the same
 * place in a copy of the function that assumes nothing; `deoptimization.ts` explains how. So a wrong guess costs time,
 * and never changes a result. The pass works on the whole program, since functions share arrays. The steps are:
 *
 * 1. Find the hot nests and functions, the *regions* (`regions.ts`). Only they keep guards, and only they are copied.
 * 2. Guess. `LikelyIntegers` finds the floats that are probably whole. `WantedIntegers` keeps those that a region would
 *    rather have as integers (subscripts, whole quotients, elements that it compares), with all that they come from.
 * 3. Guard all that could make one of those inexact (`guards.ts`), and see what ranges follow (`forecast.ts`).
 * 4. Make each nest that needs a guard a function (`outlining.ts`), which guards the values that come into it. Take out
 *    the guards everywhere else.
 * 5. In each region, delete the guards that cannot fail, and make the copy for the others (`commit.ts`). Store arrays
 *    as integers (`integer-arrays.ts`), and pass arguments as integers (`integer-parameters.ts`).
 *
 * Loop versioning (`loops/versioning.ts`) also chooses between two copies of some code. But it tests only before a
 * loop, what is known by then. A guard can test a value that arises in the middle, and only that allows a fact about a
 * whole array, such as that every element is an i32.
 */
import { ENTRY_POINTS } from '../../../runtime/abi/module-format.js';
import { directCallees, recursiveGroups } from '../../analysis/call-graph.js';
import { type ArrayInSight, nonEscapingArrays } from '../../analysis/escape.js';
import { LikelyIntegers } from '../../analysis/guesses/likely-integers.js';
import { WantedIntegers } from '../../analysis/guesses/wanted-integers.js';
import { Builder } from '../../ir/builder.js';
import { instructionsIn, instructionsOf, reversePostorder, sizeOf } from '../../ir/graph.js';
import type { Func, Program, Range, Value } from '../../ir/ir.js';
import { type Loop, type Loops, withPreheaders } from '../../ir/loops.js';
import { applyReplacements } from '../../ir/operands.js';
import { runsOtherCode } from '../../ir/routines.js';
import { promoteVariables } from '../../ir/ssa.js';
import { foldByRanges } from '../scalar/fold-ranges.js';
import { commit } from './commit.js';
import { MAX_LIVE_VALUES } from './deoptimization.js';
import { refineExactQuotients } from './exact-quotients.js';
import { Forecast } from './forecast.js';
import { GenericAccesses } from './generic-accesses.js';
import { Guards, removeGuards } from './guards.js';
import { type GuardedArray, keepAsIntegers } from './integer-arrays.js';
import { callWorkers, splitOffWorker } from './integer-parameters.js';
import { outlineLoops } from './outlining.js';
import { findRegions, type Region } from './regions.js';

/**
 * The size of all a program's regions together, since each may be copied. Those with the most work come first, and only
 * those with `MUCH_WORK` may pass the lower limit.
 */
const MAX_COPIED_SIZE = { any: 4000, busy: 8000 };
const MUCH_WORK = 100;
/** What the two functions of a region cost, in instructions, however little is in them. */
const REGION_OVERHEAD = 100;
/** The bits in the word of flags. */
const MAX_GUARDED_ARRAYS = 32;

export interface Speculated {
  /** The functions that have been changed or made. */
  readonly changed: ReadonlySet<Func>;
  /** The deoptimization targets among them. */
  readonly targets: ReadonlySet<Func>;
  /** To be called after all other passes. It gives the generic code its accesses, and returns what it has changed. */
  finish(): Func[];
}

/** The program must be in SSA form. The functions that the pass makes are appended to it. */
export function speculate(program: Program): Speculated | undefined {
  const { functions } = program;
  const recursive = new Set(recursiveGroups(program).flat());
  const loops = new Map(functions.filter((func) => !func.isUnoptimized).map((func) => [func, withPreheaders(func)]));
  const regionsIn = (all: typeof loops): Region[] => preferringOwnCalls(findRegions(all, recursive), program);
  let regions = regionsIn(loops);
  if (regions.length === 0) return undefined;
  const refined = [...new Set(regions.map((region) => region.loops.graph))].filter(refineExactQuotients);
  for (const { func } of refined) loops.set(func, withPreheaders(func));
  if (refined.length > 0) regions = regionsIn(loops);

  const arrays = nonEscapingArrays(functions);
  const likely = new LikelyIntegers([...loops.values()], arrays);
  const wantedBy = (chosen: Region[]): WantedIntegers =>
    new WantedIntegers(
      chosen.flatMap(({ hot }) => hot),
      [...loops.values()],
      likely,
    );
  let wanted = wantedBy(regions);
  const worthwhile = regions.filter(({ loop, blocks, hot }) => {
    const takesSubscripts = !loop && blocks[0].params.some((param) => wanted.values.has(param));
    return takesSubscripts || instructionsIn(hot).some(wanted.needsSpeculation);
  });
  const chosen = withinBudget(worthwhile);
  if (chosen.length < worthwhile.length) wanted = wantedBy(chosen);
  if (chosen.length > 0) return new Speculation(program, loops, new Guards(likely, wanted), wanted).run(chosen, arrays);
  for (const { func } of refined) unguard(func);
  return undefined;
}

/**
 * A module has general copies of its subprograms, for a host to call by name. They are left alone, unless the main
 * program has no hot code of its own.
 */
function preferringOwnCalls(regions: Region[], { exports, table }: Program): Region[] {
  const reached = new Set([exports.get(ENTRY_POINTS.start) ?? [], ...table.values()].flat());
  for (const func of reached) for (const callee of directCallees(func)) reached.add(callee);
  const own = regions.filter(({ loops }) => reached.has(loops.graph.func));
  return own.length > 0 ? own : regions;
}

function withinBudget(regions: Region[]): Region[] {
  let copied = 0;
  const isAffordable = ({ blocks, work }: Region): boolean => {
    const total = copied + sizeOf(blocks) + REGION_OVERHEAD;
    if (total > (work >= MUCH_WORK ? MAX_COPIED_SIZE.busy : MAX_COPIED_SIZE.any)) return false;
    copied = total;
    return true;
  };
  const affordable = new Set(regions.toSorted((a, b) => b.work - a.work).filter(isAffordable));
  return regions.filter((region) => affordable.has(region));
}

function unguard(func: Func): void {
  const blocks = reversePostorder(func);
  removeGuards(blocks);
  applyReplacements(blocks);
}

class Speculation {
  private readonly changed = new Set<Func>();
  private readonly targets = new Set<Func>();
  private readonly buffer: number;
  private readonly guarded = new Map<string | undefined, GuardedArray>();

  constructor(
    private readonly program: Program,
    private readonly loops: ReadonlyMap<Func, Loops>,
    private readonly guards: Guards,
    private readonly wanted: WantedIntegers,
  ) {
    this.buffer = program.memory.persistent('deoptState', 8 * MAX_LIVE_VALUES);
  }

  run(regions: Region[], nonEscaping: ReadonlyMap<string, ArrayInSight>): Speculated {
    const { functions, memory } = this.program;
    const arrays = new Map([...nonEscaping].filter(([name]) => this.wanted.aliasClasses.has(name)));
    // To analyse every part of a huge program would double its compile time.
    const isAnalysed = ([func, loops]: [Func, Loops]): boolean =>
      regions.some((region) => region.loops === loops) ||
      (!func.isSplitPart && [...arrays.values()].some(({ users }) => users.has(func)));
    const analysed = new Map([...this.loops].filter(isAnalysed));
    const forecast = new Forecast(analysed, regions, arrays, this.guards);
    const flags = forecast.expectedArrays.size > 0 ? memory.reserve(4) : 0;
    [...forecast.expectedArrays]
      .slice(0, MAX_GUARDED_ARRAYS)
      .forEach(([name, array], at) => this.guarded.set(name, { ...array, flags, bit: 1 << at }));

    const needing = regions.filter((region) => this.needsGuards(region, forecast));
    const speculated = [...this.loops.values()].flatMap((loops) =>
      this.isolate(
        loops,
        needing.filter((region) => region.loops === loops),
        forecast,
      ),
    );
    for (const [name, { users }] of arrays)
      for (const user of forecast.provedArrays.has(name) ? users : []) this.changed.add(user);
    for (const func of this.changed) keepAsIntegers(func, forecast.provedArrays);
    const committed = this.commitAll(speculated);
    for (const func of this.changed) if (!func.isUnoptimized) foldByRanges(func);

    const finish = (): Func[] => {
      const accesses = new GenericAccesses(this.guarded);
      const generic = this.guarded.size > 0 ? functions.filter((func) => !committed.has(func)) : [];
      for (const func of generic) accesses.expandIn(func);
      functions.push(...accesses.helpers.values());
      return [...generic, ...accesses.helpers.values()];
    };
    return { changed: this.changed, targets: this.targets, finish };
  }

  private needsGuards({ loop, blocks }: Region, forecast: Forecast): boolean {
    return (
      instructionsIn(blocks).some((value) => forecast.doubtful.has(value) || this.guarded.has(value.aliasClass)) ||
      (!!loop && this.entryGuardsOf(loop, forecast).length > 0)
    );
  }

  private entryGuardsOf(loop: Loop, forecast: Forecast): [Value, Range][] {
    return forecast.expectedOnEntryTo(loop).filter(([value]) => this.wanted.values.has(value));
  }

  /** Leaves a function's guards only in functions that are regions, and returns those. */
  private isolate(loops: Loops, regions: Region[], forecast: Forecast): Func[] {
    const { func, blocks } = loops.graph;
    const { refining } = this.guards;
    if (regions.length > 0) this.changed.add(func);
    if (regions.some(({ loop }) => !loop)) return [func];
    const inside = new Set(regions.flatMap((region) => region.blocks));
    removeGuards(blocks.filter((block) => !inside.has(block)));
    applyReplacements(blocks);
    if (regions.length === 0) return [];

    const nests = regions.map(({ loop }) => loop as Loop);
    const outlined = outlineLoops(loops, nests, this.buffer, (value, loop) => forecast.provedOf(value, loop, loops));
    if (outlined.size < nests.length) unguard(func);
    return [...outlined].map(([loop, { func: part, copies }]) => {
      for (const [value, copy] of copies) if (refining.has(value)) refining.add(copy);
      const builder = new Builder(part);
      for (const [value, range] of this.entryGuardsOf(loop, forecast))
        if (copies.has(value)) this.guards.addRefining(builder, copies.get(value) as Value, range);
      this.add(part);
      return part;
    });
  }

  private add(func: Func): void {
    this.program.functions.push(func);
    this.changed.add(func);
  }

  /** Returns the functions whose code rests on guards. */
  private commitAll(speculated: Func[]): Set<Func> {
    const { guards, wanted, guarded: arrays, buffer } = this;
    const integers = speculated.flatMap(({ entry }) => entry.params.filter((param) => wanted.values.has(param)));
    const parameters = new Map(integers.map((param) => [param, guards.rangeOfLeaf(param)]));
    const assumptions = { arrays, parameters, buffer, refining: guards.refining, bitsSetBy: this.findBitsSet() };
    const committed = new Set<Func>();
    const workers = new Map<Func, Func>();
    for (const func of speculated) {
      const target = commit(func, assumptions);
      if (target === false) {
        unguard(func);
        continue;
      }
      committed.add(func);
      if (func.entry.params.some((param) => parameters.has(param))) workers.set(func, splitOffWorker(func, parameters));
      if (!target) continue;
      promoteVariables(target);
      this.add(target);
      this.targets.add(target);
    }
    for (const worker of workers.values()) {
      this.add(worker);
      committed.add(worker);
    }
    if (workers.size > 0) for (const func of committed) callWorkers(func, workers, parameters);
    return committed;
  }

  /** Makes a function that gives the bits of the arrays that an instruction may store to, by running other code. */
  private findBitsSet(): (value: Value) => number {
    const isUnknown = (value: Value): boolean => runsOtherCode(value) && !value.callee;
    const bitsOf = (value: Value): number =>
      isUnknown(value) ? -1 : value.op === 'store' ? (this.guarded.get(value.aliasClass)?.bit ?? 0) : 0;
    const bits = new Map<Func, number>();
    const callees = new Map<Func, Func[]>();
    for (const func of this.guarded.size > 0 ? this.program.functions : []) {
      bits.set(
        func,
        instructionsOf(func).reduce((sum, value) => sum | bitsOf(value), 0),
      );
      callees.set(func, directCallees(func));
    }
    for (let grew = true; grew;) {
      grew = false;
      for (const [func, before] of bits) {
        const now = (callees.get(func) as Func[]).reduce((sum, callee) => sum | (bits.get(callee) as number), before);
        bits.set(func, now);
        grew ||= now !== before;
      }
    }
    return (value) => (isUnknown(value) ? -1 : ((value.callee && bits.get(value.callee)) ?? 0));
  }
}
