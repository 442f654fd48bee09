/**
 * Register allocation, with wasm's locals as the registers. There is no limit to their number, but an engine pays for
 * every local at every join, so values share them.
 *
 * A pure value with one use, in its own block, needs no local: it is *folded* into its user's expression tree, and
 * lives on wasm's operand stack. The others get locals by linear scan over their live intervals.
 */
import { addTo, instructionsIn } from '../ir/graph.js';
import { type Block, type Func, isPure, type Value } from '../ir/ir.js';
import { isVector, type Type } from '../ir/types.js';
import type { Schedule } from './schedule.js';

/** Deeper expression trees would make Binaryen and the engines recurse too far. */
const MAX_TREE_HEIGHT = 40;

/** Operations whose wasm form reads an operand more than once, so that no operand can be folded into them. */
const REPEATS_OPERANDS = new Set(['fits', 'index', 'nonFinite', 'roundAway']);

/** Where each value of a function is kept. */
export class Locals {
  /** The type of each local, the function's parameters first. */
  readonly types: Type[];
  private readonly indices = new Map<Value, number>();
  private readonly folded = new Set<Value>();
  private readonly hoisted = new Set<Value>();
  private readonly scratches = new Map<Type, number>();

  constructor(func: Func, schedule: Schedule) {
    this.types = func.entry.params.map(({ type }) => type);
    func.entry.params.forEach((param, index) => this.indices.set(param, index));
    this.chooseFolded(func, schedule.blocks);
    this.allocate(this.lifetimes(schedule));
  }

  isFolded(value: Value): boolean {
    return this.folded.has(value);
  }

  /**
   * Whether the value is computed outside a loop that uses it. Uses in fallback blocks do not count, nor those in a
   * loop that invokes a function, since no register outlasts that.
   */
  isHoisted(value: Value): boolean {
    return this.hoisted.has(value);
  }

  indexOf(value: Value): number {
    return this.indices.get(value) as number;
  }

  /** A temporary local, which holds nothing from one instruction to the next. */
  scratch(type: Type): number {
    if (!this.scratches.has(type)) this.scratches.set(type, this.types.push(type) - 1);
    return this.scratches.get(type) as number;
  }

  private chooseFolded(func: Func, blocks: Block[]): void {
    const uses = new Uint32Array(func.valueCount);
    const heights = new Uint8Array(func.valueCount);
    for (const block of blocks) {
      // A use that cannot be folded counts as two.
      const count = (operand: Value, canFold: boolean): number =>
        (uses[operand.id] += canFold && operand.block === block ? 1 : 2);
      for (const { op, args, bytes } of block.instructions)
        for (const arg of args) count(arg, !REPEATS_OPERANDS.has(op) && !(bytes && isVector(arg.type)));
      if (block.end.value) count(block.end.value, true);
      for (const edge of block.end.edges) for (const arg of edge.args) count(arg, false);
    }
    for (const value of instructionsIn(blocks)) {
      const height = 1 + value.args.reduce((highest, arg) => Math.max(highest, heights[arg.id]), 0);
      if (!isPure(value) || uses[value.id] !== 1 || height > MAX_TREE_HEIGHT) continue;
      this.folded.add(value);
      heights[value.id] = height;
    }
  }

  /** The live interval of each value that needs a local, in the order of their starts. */
  private lifetimes(schedule: Schedule): Map<Value, { from: number; to: number }> {
    const ends = new Map<Block, number>();
    let clock = 0;
    for (const block of schedule.blocks) ends.set(block, (clock += block.instructions.length + 1));

    const invokes = ({ instructions }: Block): boolean => instructions.some(({ op }) => op === 'invoke');
    const calling = new Set(schedule.blocks.filter(invokes).map((block) => schedule.loops.of(block)));
    const lifetimes = new Map<Value, { from: number; to: number }>();
    const touch = (value: Value, moment: number): void => {
      const lifetime = lifetimes.get(value);
      if (lifetime) lifetime.to = Math.max(lifetime.to, moment);
      else lifetimes.set(value, { from: moment, to: moment });
    };
    for (const block of schedule.blocks) {
      const end = ends.get(block) as number;
      const use = (value: Value, moment: number): void => {
        if (this.folded.has(value)) return value.args.forEach((arg) => use(arg, moment));
        if (!value.block || this.indices.has(value)) return;
        // A value from outside a loop is needed again in the next iteration, so it lives until the loop's end.
        let [loop, outermost] = [schedule.loops.of(block), undefined as Block | undefined];
        for (; loop?.isInvariant(value); loop = loop.parent) outermost = schedule.lastBlockOf(loop);
        if (outermost && !block.isFallback && !calling.has(schedule.loops.of(block))) this.hoisted.add(value);
        touch(value, outermost ? (ends.get(outermost) as number) : moment);
      };
      block.instructions.forEach((value, index) => {
        if (this.folded.has(value)) return;
        const moment = end - block.instructions.length + index;
        for (const arg of value.args) use(arg, moment);
        if (value.type !== 'none') touch(value, moment);
      });
      if (block.end.value) use(block.end.value, end);
      for (const { to, args } of block.end.edges) {
        for (const arg of args) use(arg, end);
        for (const param of to.params) touch(param, end);
      }
    }
    return lifetimes;
  }

  private allocate(lifetimes: Map<Value, { from: number; to: number }>): void {
    const free = new Map<Type, number[]>();
    const expiring = new Map<number, number[]>();
    let clock = 0;
    for (const [value, { from, to }] of lifetimes) {
      for (; clock < from; clock++)
        for (const index of expiring.get(clock) ?? []) addTo(free, this.types[index], index);
      const index = free.get(value.type)?.pop() ?? this.types.push(value.type) - 1;
      this.indices.set(value, index);
      addTo(expiring, to, index);
    }
  }
}
