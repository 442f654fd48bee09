/**
 * The fast paths of the string routines, for `inline-fast-paths.ts`. Text is mostly handled a character at a time, so
 * these compare, assign, append or replace one character in line. For `B$ = B$ + C$`:
 *
 *     call append b, c      →      block = slowPath append, unless len(c) = 1 and b has room
 *                                  store the new length in the block; store c's first character after the old ones
 *
 * The stores follow the slow path, and so run in both cases, which lets `simplify` forward them to later loads. After
 * the routine they do no harm: each repeats what the routine has stored, or lies past the string's end, or goes to
 * `SINK_ADDRESS`.
 *
 * A Dartmouth variable holds the address of a block with a `STRING` header. A Microsoft one is a `STRING_CELL`.
 */
import { type Segment, SINK_ADDRESS, STRING } from '../../../runtime/abi/layouts.js';
import { STRING_CELL } from '../../../runtime/abi/microsoft/layouts.js';
import { wholeRange } from '../../analysis/intervals.js';
import { allOf, type Builder, type Operand } from '../../ir/builder.js';
import type { Value } from '../../ir/ir.js';
import { isComparison } from '../../ir/ops.js';
import type { Routine } from '../../ir/routines.js';
import { addressAt, blocksOf, CHARACTERS, firstCharacter, lengthOf } from '../../ir/strings.js';

/** Assignment frees a block with more room than this, even for one character, so the routine must be called. */
const MAX_KEPT_ROOM = 2048;
const CODES = wholeRange(0, 2 ** 15 - 1);

/**
 * Builds the fast path of a call, or returns undefined. `constants` is the program's data, with its string literals.
 */
export function expandStringCall(call: Value, builder: Builder, constants: readonly Segment[]): Value | undefined {
  const expand = EXPANSIONS[call.routine as Routine];
  return expand?.(new Expansion(call, builder, constants), call.args);
}

/** The pieces from which the fast path of one call is built. */
class Expansion {
  constructor(
    private readonly call: Value,
    readonly builder: Builder,
    private readonly constants: readonly Segment[],
  ) {}

  length = (text: Value): Value => lengthOf(this.builder, text);
  isOne = (text: Value): Value => this.builder.op('eq', this.length(text), 1);
  isShort = (text: Value): Value => this.builder.op('le', this.length(text), 1);

  /** The code of a string's first character, which for a literal is a constant. */
  first(text: Value): Value {
    const address = text.op === 'const' ? text.number % 2 ** 32 : -1;
    const segment = this.constants.find((each) => each.address === address && each.bytes.length >= 2);
    if (segment) return this.builder.i32(segment.bytes[0] + 256 * segment.bytes[1]);
    return Object.assign(firstCharacter(this.builder, text), { bounds: CODES });
  }

  /** Gives `fast` if all the conditions hold, and otherwise calls the routine and gives its result. */
  fastIf(conditions: Value[], fast: Operand): Value {
    const { builder, call } = this;
    const slowPath = builder.slowPath(
      builder.op('not', allOf(builder, conditions)),
      fast,
      call.routine as Routine,
      ...call.args,
    );
    return Object.assign(slowPath, { aliasClass: call.aliasClass });
  }

  /** Loads a word of the cell that is being assigned. */
  word(address: Value, offset = 0): Value {
    return this.builder.load('i32', address, { offset, aliasClass: this.call.aliasClass });
  }

  setWord(address: Value, value: Value, offset = 0): void {
    this.builder.store(address, value, { offset, aliasClass: this.call.aliasClass });
  }

  put(address: Value, character: Value): void {
    this.builder.store(address, character, { bytes: 2, aliasClass: CHARACTERS });
  }

  /** Loads a field of the header of a Dartmouth variable's block. If the variable has no block, the result is zero. */
  field(block: Value, name: 'length' | 'room'): Value {
    return this.builder.load('i32', block, {
      offset: STRING.offsets[name],
      aliasClass: blocksOf(this.call.aliasClass),
    });
  }

  setLength(block: Value, length: Value): void {
    this.builder.store(block, length, { offset: STRING.offsets.length, aliasClass: blocksOf(this.call.aliasClass) });
  }

  /** Stores the first character of `text` at `address` if all the conditions hold, and otherwise calls the routine. */
  replace(conditions: Value[], fast: Operand, address: Value, text: Value): Value {
    const { builder } = this;
    const character = this.first(text);
    const result = this.fastIf(conditions, fast);
    this.put(builder.select(allOf(builder, conditions), address, SINK_ADDRESS), character);
    return result;
  }

  /** The conditions under which `left + middle + right` just replaces one character of the string at `address`. */
  isSplice(address: Value, length: Value, [left, middle, right]: Value[]): Value[] {
    const { builder } = this;
    const kept = builder.op('add', this.length(left), 1);
    return [
      this.isOne(middle),
      builder.op('eq', builder.convert(left, 'i32'), address),
      builder.op('eq', builder.convert(right, 'i32'), addressAt(builder, left, kept)),
      builder.op('eq', builder.op('add', kept, this.length(right)), length),
    ];
  }
}

/** Whether a string may well be one character long. The result of a call seldom is. */
const mayBeOne = ({ op, number }: Value): boolean =>
  op === 'const' ? Math.floor(number / 2 ** 32) === 1 : op !== 'call';
const isEmpty = ({ op, number }: Value): boolean => op === 'const' && number < 2 ** 32;
const isAtMostOne = (text: Value): boolean =>
  text.op === 'const'
    ? mayBeOne(text)
    : text.op === 'join' && (text.args[1].op === 'const' || isComparison(text.args[1].op));

const { text: ADDRESS, block: BLOCK, room: ROOM } = STRING_CELL.offsets;
const LENGTH = ADDRESS + 4;

const EXPANSIONS: Partial<Record<Routine, (expansion: Expansion, args: Value[]) => Value | undefined>> = {
  compareStrings(x, [left, right, padded]) {
    const { builder } = x;
    if ([left, right].some(isEmpty) && padded.op === 'const' && padded.number === 0)
      return builder.op('sub', x.length(left), x.length(right));
    const difference = builder.op('sub', x.first(left), x.first(right));
    if ([left, right].some(isAtMostOne)) return x.fastIf([x.isOne(left), x.isOne(right)], difference);
    const areShort = builder.op('eq', builder.op('or', x.length(left), x.length(right)), 1);
    const areFilled = [left, right].map((text) => builder.op('ne', x.length(text), 0));
    return x.fastIf([...areFilled, builder.op('or', areShort, builder.op('ne', difference, 0))], difference);
  },

  assignString(x, [old, text]) {
    if (!mayBeOne(text) && !isEmpty(text)) return undefined;
    const { builder } = x;
    const character = x.first(text);
    const block = x.fastIf(
      [x.isShort(text), builder.op('below', builder.op('sub', x.field(old, 'room'), 1), MAX_KEPT_ROOM)],
      old,
    );
    x.setLength(block, x.length(text));
    x.put(builder.op('add', block, STRING.size), character);
    return block;
  },

  appendString(x, [old, text]) {
    if (!mayBeOne(text)) return undefined;
    const { builder } = x;
    const [character, before] = [x.first(text), x.field(old, 'length')];
    const end = builder.op('add', builder.op('shl', before, 1), STRING.size);
    const block = x.fastIf([x.isOne(text), builder.op('lt', before, x.field(old, 'room'))], old);
    x.setLength(block, builder.op('add', before, x.length(text)));
    x.put(builder.op('add', block, end), character);
    return block;
  },

  spliceString(x, [old, ...parts]) {
    const { builder } = x;
    const conditions = x.isSplice(builder.op('add', old, STRING.size), x.field(old, 'length'), parts);
    const block = x.replace(conditions, old, addressAt(builder, parts[0], x.length(parts[0])), parts[1]);
    x.setLength(
      block,
      parts.map(x.length).reduce((a, b) => builder.op('add', a, b)),
    );
    return block;
  },

  gwAssign(x, [cell, text]) {
    if (!mayBeOne(text) && !isEmpty(text)) return undefined;
    const [character, old] = [x.first(text), x.word(cell, BLOCK)];
    const block = x.fastIf([x.isShort(text), x.builder.op('ne', old, 0)], old);
    setCell(x, cell, block, x.length(text));
    x.put(block, character);
    return block;
  },

  gwAppend(x, [cell, text]) {
    if (!mayBeOne(text)) return undefined;
    const { builder } = x;
    const [character, old, before] = [x.first(text), x.word(cell, BLOCK), x.word(cell, LENGTH)];
    const end = builder.op('shl', before, 1);
    const fits = builder.op('lt', before, x.word(cell, ROOM));
    const block = x.fastIf([x.isOne(text), builder.op('eq', x.word(cell, ADDRESS), old), fits], old);
    setCell(x, cell, block, builder.op('add', before, x.length(text)));
    x.put(builder.op('add', block, end), character);
    return block;
  },

  gwOverwrite(x, [target, from, count, text]) {
    if (!isAtMostOne(text) && (count.op !== 'const' || count.number !== 1)) return undefined;
    const { builder } = x;
    const index = builder.op('sub', from, 1);
    const conditions = [x.isOne(text), builder.op('ne', count, 0), builder.op('below', index, x.length(target))];
    return x.replace(conditions, 0, addressAt(builder, target, index), text);
  },

  gwSplice(x, [cell, ...parts]) {
    const { builder } = x;
    const old = x.word(cell, BLOCK);
    const conditions = [builder.op('eq', x.word(cell, ADDRESS), old), ...x.isSplice(old, x.word(cell, LENGTH), parts)];
    const block = x.replace(conditions, old, addressAt(builder, parts[0], x.length(parts[0])), parts[1]);
    setCell(
      x,
      cell,
      block,
      parts.map(x.length).reduce((a, b) => builder.op('add', a, b)),
    );
    return block;
  },
};

function setCell(expansion: Expansion, cell: Value, block: Value, length: Value): void {
  expansion.setWord(cell, block, BLOCK);
  expansion.setWord(cell, block, ADDRESS);
  expansion.setWord(cell, length, LENGTH);
}
