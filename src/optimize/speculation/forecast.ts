/**
 * What is proved of the wanted integers, and what is expected of them. Both come from range analysis over the functions
 * that share the wanted arrays: the first without any guard, and the second with guards everywhere, cold code included.
 *
 *     input n                     proved: nothing      expected: a small integer
 *     a(i) = n - 10*int(n/10)     proved: nothing      expected: from 0 to 9, so `a` gets a byte an element
 *
 * Most of those guards are then taken out again. So what is expected is only a guess, which says what to test for on
 * entry to a region, and at a store.
 */
import type { ArrayInSight } from '../../analysis/escape.js';
import {
  exactly,
  exactRange,
  FALSE,
  I32_RANGE,
  intersect,
  TRUE,
  union,
  wholeRange,
  widest,
  within,
} from '../../analysis/ranges/intervals.js';
import { ProgramRanges } from '../../analysis/ranges/program-ranges.js';
import { rewriteBlock } from '../../ir/builder.js';
import { instructionsOf, reversePostorder } from '../../ir/graph.js';
import type { Block, Func, Range, Value } from '../../ir/ir.js';
import type { Loop, Loops } from '../../ir/loops.js';
import { addGuard, type Guards, isGuard, SMALL } from './guards.js';
import { type IntegerArray, integerArray } from './integer-arrays.js';
import { liveInto } from './outlining.js';
import type { Region } from './regions.js';

/**
 * An array whose elements are proved to stay within this gets no guards at its stores. If that proof allows more than
 * an i32, the elements probably do get that large, and a guard would only fail.
 */
const BOUNDED = wholeRange(-(2 ** 40), 2 ** 40);

export class Forecast {
  /** The arrays whose elements are proved to be integers, and those whose elements are expected to be. */
  readonly provedArrays = new Map<string, IntegerArray>();
  readonly expectedArrays = new Map<string, IntegerArray>();
  /** The guards that may fail even if all the others pass. */
  readonly doubtful = new Set<Value>();
  private readonly proved: ProgramRanges;
  private readonly provedOnEntry: Map<Loop, Map<Value, Range>>;
  private readonly expectedOnEntry: Map<Loop, Map<Value, Range>>;

  /** Leaves the guards in the `functions`. `arrays` are the wanted ones, which other functions may use too. */
  constructor(
    private readonly functions: ReadonlyMap<Func, Loops>,
    private readonly regions: readonly Region[],
    private readonly arrays: ReadonlyMap<string, ArrayInSight>,
    guards: Guards,
  ) {
    const analyse = (initial: Map<string, Range>): ProgramRanges =>
      new ProgramRanges(new Set(functions.keys()), arrays, initial);
    const [provedElsewhere, expectedElsewhere] = this.storedElsewhere();
    this.proved = analyse(provedElsewhere);
    this.provedOnEntry = this.rangesOnEntry(this.proved);

    for (const loops of functions.values()) guards.addTo(loops);
    let expected = analyse(expectedElsewhere);
    if (this.guardGrowingArrays(expected)) expected = analyse(expectedElsewhere);
    this.expectedOnEntry = this.rangesOnEntry(expected);

    for (const [aliasClass, array] of arrays) {
      const [proof, guess] = [this.proved, expected].map(({ contents }) => contents.get(aliasClass) as Range);
      const exact = exactRange(array.type);
      const isEnough = within(proof, within(guess, I32_RANGE) ? I32_RANGE : BOUNDED) && within(proof, exact);
      if (isEnough) this.provedArrays.set(aliasClass, integerArray(array, proof, true));
      else if (within(guess, BOUNDED))
        this.expectedArrays.set(aliasClass, integerArray(array, intersect(guess, exact), false));
    }
  }

  /** What is proved of a value on entry to a region's loop, or else where the value is defined. */
  provedOf(value: Value, loop: Loop, { graph }: Loops): Range {
    return this.provedOnEntry.get(loop)?.get(value) ?? this.proved.of(graph.func).of(value);
  }

  /** The live-in values of a region's loop that are expected to be integers, and not proved to be small ones. */
  expectedOnEntryTo(loop: Loop): [Value, Range][] {
    return [...(this.expectedOnEntry.get(loop) ?? [])].filter(([value, range]) => {
      const proof = this.provedOnEntry.get(loop)?.get(value) ?? widest(value.type);
      const isProved = within(proof, range) || (within(proof, SMALL) && within(proof, exactRange(value.type)));
      return !isProved && within(range, exactRange(value.type));
    });
  }

  /** For each array, what the functions that are not analysed are proved to store in it, and are expected to. */
  private storedElsewhere(): Map<string, Range>[] {
    const [proved, expected] = [0, 1].map(() => new Map([...this.arrays.keys()].map((name) => [name, FALSE])));
    const storesIn = (func: Func): Value[] =>
      instructionsOf(func).filter(({ op, aliasClass }) => op === 'store' && this.arrays.has(aliasClass as string));
    const others = new Set([...this.arrays.values()].flatMap(({ users }) => [...users]));
    for (const func of this.functions.keys()) others.delete(func);
    if (others.size === 0) return [proved, expected];
    // A copy of a statement that is analysed, as `ON ERROR` makes, is expected to store nothing new.
    const statementOf = ({ aliasClass, location }: Value): string => `${aliasClass} ${location.line}`;
    const analysed = new Set([...this.functions.keys()].flatMap(storesIn).map(statementOf));
    for (const store of [...others].flatMap(storesIn)) {
      const [name, { op, number, type }] = [store.aliasClass as string, store.args[1]];
      const add = (to: Map<string, Range>, range: Range): unknown =>
        to.set(name, union(to.get(name) as Range, op === 'const' ? exactly(number) : range));
      add(proved, widest(type));
      add(expected, analysed.has(statementOf(store)) ? FALSE : SMALL);
    }
    return [proved, expected];
  }

  /** The ranges of the live-in values of each region's loop. Also finds the guards that are `doubtful`. */
  private rangesOnEntry(all: ProgramRanges): Map<Loop, Map<Value, Range>> {
    const found = new Map<Loop, Map<Value, Range>>();
    for (const [func, loops] of this.functions) {
      const own = this.regions.filter((region) => region.loops === loops);
      if (own.length === 0) continue;
      const ranges = all.of(func);
      const entered = new Map(
        own.flatMap(({ loop }): [Block, Loop][] => (loop ? [[loops.preheader(loop), loop]] : [])),
      );
      ranges.visit(
        (value) => isGuard(value) && !within(ranges.of(value.args[0]), TRUE) && this.doubtful.add(value),
        (block) => {
          const loop = entered.get(block);
          if (loop) found.set(loop, new Map(liveInto(loop, loops).map((value) => [value, ranges.of(value)])));
        },
      );
    }
    return found;
  }

  /** An array whose elements have no bound yet, as after `a(i) = a(i) + 1`, gets a guard before each store. */
  private guardGrowingArrays({ contents }: ProgramRanges): boolean {
    const isGrowing = (name: string | undefined): boolean => !within(contents.get(name as string) ?? FALSE, BOUNDED);
    if (![...contents.keys()].some(isGrowing)) return false;
    for (const func of this.functions.keys()) {
      for (const block of reversePostorder(func)) {
        rewriteBlock(func, block, ({ op, args, aliasClass }, builder, keep) => {
          if (op === 'store' && args[1].op !== 'const' && isGrowing(aliasClass)) addGuard(builder, args[1], SMALL);
          keep();
        });
      }
    }
    return true;
  }
}
