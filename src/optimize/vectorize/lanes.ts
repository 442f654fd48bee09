/**
 * Builds the values of a predicated iteration for all the lanes of a vector loop. A value can be asked for as one
 * lane's scalar, as vectors, or as masks, whichever form `uniformity.ts` chose for it. Each is built on first demand,
 * by extracting or packing lanes if need be, so what nothing needs costs nothing. Every block of the vector loop
 * dominates those that are built after it, so a value can be reused from then on.
 *
 * A wasm vector has 128 bits, so four lanes of f64 are two vectors, and four of f32 or i32 are one. The counter always
 * rises with the lane, so that lanes match the order of memory. In a loop that counts down, the last lane runs first.
 */
import type { Nest } from '../../analysis/loop-nest.js';
import type { Builder } from '../../ir/builder.js';
import { appendCopy } from '../../ir/clone.js';
import { isBoolean, type Range, type Value } from '../../ir/ir.js';
import type { PureOp } from '../../ir/ops.js';
import { type Type, type Vector, VECTORS } from '../../ir/types.js';
import { extremeOf } from '../scalar/if-conversion.js';
import type { PredicatedIteration } from './predication.js';
import type { Uniformity } from './uniformity.js';

/** The lanes in one vector. */
export const lanesIn = (type: Type): number => (type === 'f64' || type === 'i64' ? 2 : 4);
export const upTo = (laneCount: number): number[] => Array.from({ length: laneCount }, (_, at) => at);

/** Patterns for `shuffle`. Each octal digit, from the lowest, picks one of the eight 32-bit words of two vectors. */
const [LOW_HALVES, HIGH_HALF, EVEN_WORDS, FIRST_TWICE, LAST_TWICE] = [0o5410, 0o3232, 0o6420, 0o1100, 0o3322];

export class Lanes {
  /** The lanes in the order of their iterations. */
  readonly order: number[];
  private readonly scalars = new Map<Value, Value[]>();
  private readonly vectors = new Map<Value, Value[]>();
  /** By value, and then by the number of lanes in a vector. */
  private readonly masks = new Map<Value, Value[][]>();
  /** For each parameter of the loop, its value in the next iteration. */
  private readonly nexts: Map<Value, Value>;

  constructor(
    private readonly builder: Builder,
    readonly laneCount: number,
    private readonly nest: Nest,
    iteration: PredicatedIteration,
    private readonly uniformity: Uniformity,
  ) {
    this.order = nest.outer.ascends ? upTo(laneCount) : upTo(laneCount).reverse();
    this.nexts = new Map(iteration.loopCarried.map(({ param, next }) => [param, next]));
    for (const { block } of iteration.flatBlocks) for (const value of block.instructions) this.scalars.set(value, []);
  }

  /** A value in the form that was chosen for `like`: one scalar, vectors, or a scalar for each lane. */
  partsOf(value: Value, like = value): Value[] {
    const { uniformity } = this;
    if (!uniformity.isVarying(like)) return [this.lane(value, 0)];
    return uniformity.isInVectors(like)
      ? this.vectorsOf(value)
      : upTo(this.laneCount).map((at) => this.lane(value, at));
  }

  /** Says what stands for a block parameter, in the form that was chosen for it. */
  setParts(value: Value, parts: Value[]): void {
    this.scalars.set(value, this.uniformity.isInVectors(value) ? [] : parts);
    if (this.uniformity.isInVectors(value)) this.vectors.set(value, parts);
  }

  /** A value as a scalar, in one lane. A value from outside the loop is itself. */
  lane(value: Value, index: number): Value {
    const known = this.scalars.get(value);
    const at = this.uniformity.isVarying(value) ? index : 0;
    return known ? (known[at] ??= this.buildLane(value, at)) : value;
  }

  private buildLane(value: Value, at: number): Value {
    const { builder, order } = this;
    const { counter, step } = this.nest.outer;
    if (value === counter) return builder.op('add', this.lane(value, order[0]), step.number * order.indexOf(at));
    // A memory slot wants only the last lane of the converted counter, which is not worth a vector.
    const isAlone = value.op === 'convert' && !this.uniformity.isInVectors(value.args[0]) && !this.vectors.has(value);
    if (this.uniformity.isInVectors(value) && !(isAlone && at === order.at(-1))) {
      const perVector = lanesIn(value.type);
      const vector = this.vectorsOf(value)[Math.floor(at / perVector)];
      return builder.append('lane', value.type, [vector], { number: at % perVector });
    }
    // A recurrence starts each iteration with what the iteration before left.
    const next = this.nexts.get(value);
    if (next) return this.lane(next, order[order.indexOf(at) - 1]);
    const args = value.args.map((arg) => this.lane(arg, at));
    return appendCopy(builder.func, builder.block, value, args);
  }

  vectorsOf(value: Value): Value[] {
    if (!this.vectors.has(value))
      this.vectors.set(value, this.uniformity.isInVectors(value) ? this.compute(value) : this.pack(value));
    return this.vectors.get(value) as Value[];
  }

  /** Builds one item for each of the vectors that a value of `type` needs. */
  private each<T>(type: Type, build: (at: number) => T): T[] {
    return upTo(this.laneCount / lanesIn(type)).map(build);
  }

  private fromLanes(type: Vector, [first, ...others]: Value[]): Value {
    const { builder } = this;
    const put = (vector: Value, lane: Value, at: number): Value =>
      builder.append('withLane', type, [vector, lane], { number: at + 1 });
    return others.reduce(put, builder.convert(first, type));
  }

  /** Makes vectors of a value that is not computed in them. One with a constant stride needs only its first lane. */
  private pack(value: Value): Value[] {
    const { builder, uniformity } = this;
    const [type, perVector] = [VECTORS[value.type] as Vector, lanesIn(value.type)];
    const stride = !uniformity.isVarying(value)
      ? 0
      : value.type === 'i32'
        ? uniformity.laneStrideOf(uniformity.originalOf(value))
        : NaN;
    if (Number.isNaN(stride))
      return this.each(value.type, (at) =>
        this.fromLanes(
          type,
          upTo(perVector).map((lane) => this.lane(value, at * perVector + lane)),
        ),
      );
    const first = builder.convert(this.lane(value, 0), type);
    const offsets = (at: number): Value =>
      this.fromLanes(
        type,
        upTo(4).map((lane) => builder.i32(stride * (4 * at + lane))),
      );
    return this.each(value.type, (at) => (stride === 0 ? first : builder.op('add', first, offsets(at))));
  }

  private shuffle(type: Type, one: Value, other: Value, words: number): Value {
    return this.builder.append('shuffle', type, [one, other], { number: words });
  }

  /** Computes a value with vector instructions. */
  private compute(value: Value): Value[] {
    const { builder } = this;
    const { op, args, aliasClass, bytes } = value;
    const type = VECTORS[value.type] as Vector;
    if (op === 'load') {
      const [address, size] = [this.lane(args[0], 0), bytes ? 4 * bytes : 16];
      return this.each(value.type, (at) =>
        builder.load(type, address, { offset: value.number + size * at, aliasClass, bytes }),
      );
    }
    // A true lane of a mask is -1, and a boolean is 1.
    if (isMask(value)) return this.maskOf(value, 'i32').map((mask) => builder.op('sub', 0, mask));
    if (op === 'select') return this.choose(args[0], args[1], args[2]);
    const first = this.vectorsOf(args[0]);
    if (op === 'refine') return first;
    if (op === 'reinterpret') return first.map((each) => builder.append(op, type, [each]));
    if (op === 'shl' || op === 'shr')
      return first.map((each) => builder.append(op, type, [each, builder.i32(args[1].number)]));
    if (op === 'demote') {
      const halves = first.map((each) => builder.append('demote', type, [each]));
      return this.each(value.type, (at) => this.shuffle(type, halves[2 * at], halves[2 * at + 1], LOW_HALVES));
    }
    if (op === 'convert') {
      const sources =
        type === 'f64x2' ? first.flatMap((each) => [each, this.shuffle(each.type, each, each, HIGH_HALF)]) : first;
      return sources.map((each) => builder.convert(each, type));
    }
    const second = args[1] && this.vectorsOf(args[1]);
    return first.map((each, at) => builder.op(op as PureOp, each, ...(second ? [second[at]] : [])));
  }

  private choose(condition: Value, ifTrue: Value, ifFalse: Value): Value[] {
    const { builder } = this;
    if (condition.op === 'not') return this.choose(condition.args[0], ifFalse, ifTrue);
    const [chosen, others] = [ifTrue, ifFalse].map((each) => this.vectorsOf(each));
    const extreme = extremeOf(condition, ifTrue, ifFalse);
    if (extreme) return others.map((other, at) => builder.op(extreme, other, chosen[at]));
    return this.maskOf(condition, ifTrue.type).map((mask, at) => builder.select(mask, chosen[at], others[at]));
  }

  /** Masks, for lanes of `type`, that are set where a value is not zero. */
  maskOf(value: Value, type: Type): Value[] {
    const known = this.masks.get(value) ?? [];
    this.masks.set(value, known);
    return (known[lanesIn(type)] ??= this.buildMask(value, type));
  }

  /**
   * Vectors that have some bit set just where a value is not zero, which is all that `any` needs. For `nonFinite` that
   * saves a comparison, since x - x is zero for a finite x and NaN for any other.
   */
  bitsWhere(value: Value): Value[] {
    const { builder } = this;
    if (value.op !== 'nonFinite') return this.maskOf(value, this.maskType(value));
    return this.vectorsOf(value.args[0]).map((x) => builder.append('reinterpret', 'i32x4', [builder.op('sub', x, x)]));
  }

  /** The type of lane for which a value's mask is cheapest, which is that of the operands that it compares. */
  private maskType(value: Value): Type {
    const { op, args } = value;
    if (!isMask(value) || !this.uniformity.isInVectors(value)) return 'i32';
    return op === 'not' || op === 'and' || op === 'or'
      ? this.maskType(args.find(this.uniformity.isInVectors) as Value)
      : args[0].type;
  }

  private buildMask(value: Value, type: Type): Value[] {
    const { builder } = this;
    const { op, args, bounds } = value;
    const isComputed = isMask(value) && this.uniformity.isInVectors(value);
    if (isComputed && op === 'not') return this.maskOf(args[0], type).map((mask) => builder.op('xor', mask, -1));
    if (isComputed && (op === 'and' || op === 'or')) {
      const [first, second] = args.map((arg) => this.maskOf(arg, type));
      return first.map((mask, at) => builder.op(op, mask, second[at]));
    }
    const own = this.maskType(value);
    if (lanesIn(own) !== lanesIn(type)) {
      const masks = this.maskOf(value, own);
      if (lanesIn(type) === 2)
        return masks.flatMap((mask) =>
          [FIRST_TWICE, LAST_TWICE].map((words) => this.shuffle('i32x4', mask, mask, words)),
        );
      return this.each(type, (at) => this.shuffle('i32x4', masks[2 * at], masks[2 * at + 1], EVEN_WORDS));
    }
    if (!isComputed) return this.vectorsOf(value).map((each) => builder.op('ne', each, 0));
    const [first, second] = args.map((arg) => this.vectorsOf(arg));
    if (op === 'nonFinite') return first.map((each) => builder.op('ne', builder.op('sub', each, each), 0));
    const { low, high } = (bounds ?? {}) as Range;
    return first.map((each, at) =>
      op === 'fits'
        ? builder.op('and', builder.op('le', low, each), builder.op('le', each, high))
        : builder.op(op as PureOp, each, second[at]),
    );
  }
}

/** Whether a value can be computed as a mask. `and` means the same on masks only if both its operands are booleans. */
const isMask = (value: Value): boolean =>
  isBoolean(value) && (value.op !== 'and' || value.args.every((arg) => isBoolean(arg)));
