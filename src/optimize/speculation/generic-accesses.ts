/**
 * How code that is not speculated on reaches an array that is expected to hold integers (see `integer-arrays.ts`). It
 * must work whether or not the array has gone back to floats, so each access tests the array's bit:
 *
 *     x = load a(i)         →     x = bit set ? the float a(i) : the integer a(i)
 *
 *     store a(i), y         →     if the bit is clear and y is out of range: turn `a` into floats, and set the bit
 *                                 if the bit is set: store the float y, else store the integer y
 *
 * So an array is given up only by a store of a number that does not fit, and no other array goes with it. These
 * accesses mean just what the plain ones do, and so they are put in after every other pass. A loop has the code in
 * line, and a small one also a version for floats alone. Elsewhere, and for each lane of a vector, a function is
 * called.
 */
import { isBrief } from '../../analysis/loop-cost.js';
import { Builder } from '../../ir/builder.js';
import { splitBlock } from '../../ir/clone.js';
import { Graph } from '../../ir/dominators.js';
import { instructionsOf, reversePostorder, sizeOf } from '../../ir/graph.js';
import { type Block, edgeTo, Func, heldBy, jumpTo, type Value } from '../../ir/ir.js';
import { Loops, withPreheaders } from '../../ir/loops.js';
import { applyReplacements } from '../../ir/operands.js';
import { isolateBlocks } from '../../ir/reg2mem.js';
import { promoteVariables } from '../../ir/ssa.js';
import { isVector, type Type } from '../../ir/types.js';
import { detachLoops, versionLoop } from '../loops/versioning.js';
import { type GuardedArray, integerAddress, restoreFloats } from './integer-arrays.js';

/** In a larger loop, the tests of the flags take a small share of the time. */
const MAX_VERSIONED_SIZE = 80;

export class GenericAccesses {
  /** The functions that the accesses call, by name. They are in SSA form. */
  readonly helpers = new Map<string, Func>();

  constructor(private readonly arrays: ReadonlyMap<string | undefined, GuardedArray>) {}

  private isGeneric = ({ op, aliasClass }: Value): boolean =>
    op === 'store' ? this.arrays.has(aliasClass) : op === 'load' && !!this.arrays.get(aliasClass)?.isConverted;

  expandIn(func: Func): void {
    const { isGeneric } = this;
    if (!instructionsOf(func).some(isGeneric)) return;
    const plain = func.isUnoptimized ? undefined : this.versionForFloats(func);
    const loops = plain && new Loops(new Graph(func));
    for (const block of reversePostorder(func)) {
      if (plain?.has(block) || !block.instructions.some(isGeneric)) continue;
      const loop = loops?.of(block);
      // The peeled iteration of a deoptimization target lies in an outer loop, but runs once.
      const isInLine = !!loop && (loop.header.isFallback || !block.isFallback);
      const { instructions, end } = splitBlock(func, block, 0);
      const builder = new Builder(func, block);
      for (const value of instructions) {
        builder.location = value.location;
        if (isGeneric(value)) value.replacement = this.expand(builder, value, isInLine);
        else builder.block.adopt([value]);
      }
      builder.block.end = end;
    }
    applyReplacements(reversePostorder(func));
  }

  /**
   * Gives each small inner loop a version for when all its arrays have gone back to floats. None ever holds integers
   * again, so that version needs no more tests. Returns its blocks.
   */
  private versionForFloats(func: Func): Set<Block> {
    const loops = withPreheaders(func);
    const plans = loops.all.flatMap((loop) => {
      const isSmall = loop.children.length === 0 && sizeOf(loop.blocks) <= MAX_VERSIONED_SIZE;
      const accesses = isSmall && !loop.header.isFallback && !isBrief(loop, loops) ? loop.instructions() : [];
      const arrays = accesses
        .filter(this.isGeneric)
        .map(({ aliasClass }) => this.arrays.get(aliasClass) as GuardedArray);
      return arrays.length > 0
        ? { loop, flags: arrays[0].flags, bits: arrays.reduce((all, { bit }) => all | bit, 0) }
        : [];
    });
    if (plans.length === 0) return new Set();
    detachLoops(
      func,
      plans.map(({ loop }) => loop),
    );
    for (const { loop, flags, bits } of plans) {
      const builder = new Builder(func, loops.preheader(loop));
      versionLoop(builder, loop, builder.op('eq', builder.op('and', builder.load('i32', flags), bits), bits));
    }
    promoteVariables(func);
    return new Set(plans.flatMap(({ loop }) => [...loop.blocks]));
  }

  /** Builds what replaces an access, and returns the result of a load. */
  private expand(builder: Builder, access: Value, isInLine: boolean): Value | undefined {
    const { op, args, number: offset } = access;
    const name = access.aliasClass as string;
    const array = this.arrays.get(name) as GuardedArray;
    const base = originOf(array);
    const distanceAt = (bytes: number): Value =>
      offset + bytes === base ? args[0] : builder.op('add', args[0], offset + bytes - base);
    const { type } = heldBy(access);
    if (!isVector(type)) {
      if (op === 'load')
        return isInLine ? load(builder, array, distanceAt(0)) : this.callLoad(builder, name, distanceAt(0));
      if (isInLine) this.store(builder, name, distanceAt(0), args[1]);
      else this.callStore(builder, name, distanceAt(0), args[1]);
      return undefined;
    }
    const [width] = array.spacings;
    const lanes = Array.from({ length: 16 / width }, (_, lane) => lane);
    if (op === 'load') {
      const loadLane = (vector: Value | undefined, lane: number): Value => {
        const element = this.callLoad(builder, name, distanceAt(width * lane));
        return vector
          ? builder.append('withLane', type, [vector, element], { number: lane })
          : builder.convert(element, type);
      };
      const whole = (): Value => builder.load(type, args[0], { offset });
      return choose(builder, holdsFloats(builder, array), whole, () => lanes.reduce(loadLane, undefined));
    }
    const storeLanes = (): undefined => {
      for (const lane of lanes) {
        const element = builder.append('lane', array.type, [args[1]], { number: lane });
        this.callStore(builder, name, distanceAt(width * lane), element);
      }
    };
    return choose(
      builder,
      holdsFloats(builder, array),
      () => void builder.store(args[0], args[1], { offset }),
      storeLanes,
    );
  }

  private store(builder: Builder, name: string, distance: Value, number: Value): void {
    const array = this.arrays.get(name) as GuardedArray;
    const offset = originOf(array);
    const [asFloat, giveUp, done] = [builder.newBlock(), builder.newBlock(), builder.newBlock()];
    builder.jumpIf(holdsFloats(builder, array), asFloat);
    builder.jumpIf(builder.op('not', builder.fits(number, array.range)), giveUp);
    if (array.isConverted)
      builder.store(integerAddress(builder, distance, array), builder.convert(number, 'i32'), {
        offset,
        bytes: array.bytes,
      });
    builder.finish(jumpTo(array.isConverted ? done : asFloat), giveUp);
    builder.invokePart(this.giveUp(name), []);
    builder.enter(asFloat);
    builder.store(distance, number, { offset });
    builder.enter(done);
  }

  private giveUp(name: string): Func {
    const array = this.arrays.get(name) as GuardedArray;
    const func = this.helper(`${name}.toFloats`, [], 'none', (builder) => {
      if (array.isConverted) restoreFloats(builder, array);
      builder.store(array.flags, builder.op('or', builder.load('i32', array.flags), array.bit));
    });
    return Object.assign(func, { isRare: true });
  }

  private callLoad(builder: Builder, name: string, distance: Value): Value {
    const array = this.arrays.get(name) as GuardedArray;
    const func = this.helper(`${name}.load`, ['i32'], array.type, (inner, [at]) => load(inner, array, at));
    return builder.invokePart(func, [distance]);
  }

  private callStore(builder: Builder, name: string, distance: Value, number: Value): void {
    const func = this.helper(`${name}.store`, ['i32', number.type], 'none', (inner, [at, stored]) => {
      this.store(inner, name, at, stored);
    });
    builder.invokePart(func, [distance, number]);
  }

  private helper(
    name: string,
    types: Type[],
    result: Type,
    body: (builder: Builder, params: Value[]) => Value | void,
  ): Func {
    if (!this.helpers.has(name)) {
      const func = new Func(name, result);
      const builder = new Builder(func);
      const params = types.map((type) => func.addParam(func.entry, type));
      builder.return(body(builder, params) ?? undefined);
      isolateBlocks(func);
      promoteVariables(func);
      this.helpers.set(name, func);
    }
    return this.helpers.get(name) as Func;
  }
}

/** The address that distances are measured from. For an array on the heap, they are whole addresses. */
const originOf = ({ heap, address }: GuardedArray): number => (heap === undefined ? address : 0);

const holdsFloats = (builder: Builder, { flags, bit }: GuardedArray): Value =>
  builder.op('and', builder.load('i32', flags), bit);

function load(builder: Builder, array: GuardedArray, distance: Value): Value {
  const { type, bytes } = array;
  const base = originOf(array);
  // A load that was moved ahead of its loop may have an address before the array, and then the sum must wrap.
  const at = (place: Value): Value => builder.op('add', place, base);
  const asFloat = (): Value => builder.load(type, at(distance));
  const asInteger = (): Value =>
    builder.convert(builder.load('i32', at(integerAddress(builder, distance, array)), { bytes }), type);
  return choose(builder, holdsFloats(builder, array), asFloat, asInteger) as Value;
}

/** Builds both sides of a branch, and joins them. Returns the result of the one that has run, if they have results. */
function choose(builder: Builder, condition: Value, ...sides: (() => Value | undefined)[]): Value | undefined {
  const [join, ...blocks] = [undefined, ...sides].map((): Block => builder.newBlock());
  builder.block.end = { kind: 'branch', value: condition, edges: blocks.map((block) => edgeTo(block)) };
  const [result] = sides.map((side, at) => {
    builder.block = blocks[at];
    const value = side();
    builder.finish(jumpTo(join, value && [value]), join);
    return value;
  });
  return result && builder.func.addParam(join, result.type);
}
