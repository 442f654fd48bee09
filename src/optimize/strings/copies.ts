/**
 * The fast paths that assign and join strings. A short string is moved whole, by one character's load and store or by
 * one or two vectors'. What is moved from past its end is overwritten by the next part, or lands in the block's slack.
 * For `A$ = B$ + C$`:
 *
 *     call setJoined a, b, c    →    load 16 characters of b, and 16 of c
 *                                    block = slowPath setJoined, unless both are that short and a's block has room
 *                                    store b's at the block's start, c's at len(b), and the new length
 *
 * All the loads come first, so the parts may be views of the variable itself. A first part that is already in its
 * place, as in `A$ = A$ + C$`, is not moved, and may have any length.
 *
 * The stores follow the slow path, and so run in both cases, which lets `simplify` forward them to later loads. After
 * the routine they do no harm. Each character that they store is one that the routine has stored there, or is stored
 * over by a later part (see `widthsOf`), or lies in the slack, or goes to `SINK_ADDRESS`.
 */
import {
  CONTROL,
  CONTROL_ADDRESS,
  MAX_UNUSED_ROOM,
  SINK_ADDRESS,
  STRING,
  STRING_CELL,
  STRING_SLACK,
} from '../../../runtime/abi/layouts.js';
import { allOf } from '../../ir/builder.js';
import { isConstant, type Value } from '../../ir/ir.js';
import { changesText, type Routine } from '../../ir/routines.js';
import { addressAt, blocksOf, textOf } from '../../ir/strings.js';
import { type Expander, type Expansion, provedLength, VECTOR } from './expansion.js';

export const COPIES: Partial<Record<Routine, Expander>> = {
  setString: (x, [cell, text]) => assign(x, cell, [text]),
  setJoined: (x, [cell, ...parts]) => splice(x, cell, withoutEmpty(parts)) ?? assign(x, cell, withoutEmpty(parts)),

  /**
   * The result goes to a buffer of this call's own. A temporary lasts only for its statement, so nothing needs the
   * buffer when the call next runs, unless the function returns the string or is entered again meanwhile.
   */
  concatenate(x, args) {
    const { builder, context } = x;
    const moves = context.hasVectors && context.hasStaticTemporaries() && loadParts(x, withoutEmpty(args));
    if (!moves) return undefined;
    const buffer = builder.i32(context.memory.reserve(2 * STRING_SLACK * args.length));
    const total = totalOf(x, args);
    const isAllowed = builder.op('le', total, control(x, 'maxString'));
    const address = x.address(x.fastIf([...moves.conditions, isAllowed], textOf(builder, buffer, total)));
    moves.store(address, 0);
    return textOf(builder, address, total);
  },

  /** `SPACE$` and `STRING$`, which have a buffer on the same terms. */
  gwRepeat(x, [count, character]) {
    const { builder, context } = x;
    if (!context.hasVectors || !context.hasStaticTemporaries()) return undefined;
    const buffer = builder.i32(context.memory.reserve(2 * STRING_SLACK));
    const address = x.address(x.fastIf([builder.op('le', count, STRING_SLACK)], textOf(builder, buffer, count)));
    for (let at = 0; at < STRING_SLACK; at += VECTOR) x.put(address, x.splat(character), 2 * at);
    return textOf(builder, address, count);
  },

  releaseTemporaries: (x, [watermark]) =>
    x.context.hasVectors ? x.fastIf([x.builder.op('eq', control(x, 'temporaries'), watermark)], 0) : undefined,

  /** `MID$(A$, I) = C$`, for one character. */
  gwOverwrite(x, [target, from, count, text]) {
    if (x.widthOf(text) !== 1 && !isConstant(count, 1)) return undefined;
    const { builder } = x;
    const index = builder.op('sub', from, 1);
    const isOne = isConstant(count, 1) ? builder.op('ne', x.length(text), 0) : x.isOne(text);
    const conditions = [isOne, builder.op('ne', count, 0), builder.op('below', index, x.length(target))];
    return replace(x, conditions, builder.i32(0), addressAt(builder, target, index), text);
  },
};

const withoutEmpty = (parts: Value[]): Value[] => parts.filter((part) => provedLength(part) > 0);

const totalOf = ({ builder, length }: Expansion, parts: Value[]): Value =>
  parts.map(length).reduce((a, b) => builder.op('add', a, b), builder.i32(0));

const control = ({ builder }: Expansion, field: 'maxString' | 'temporaries'): Value =>
  builder.load('i32', 0, { offset: CONTROL_ADDRESS + CONTROL.offsets[field] });

function assign(x: Expansion, cell: Value, parts: Value[]): Value | undefined {
  const { builder } = x;
  const kept = parts.length > 0 && placeIn(cell, parts[0]) === 'start' ? parts[0] : undefined;
  const moves = loadParts(x, parts.slice(kept ? 1 : 0));
  if (!moves) return undefined;
  const old = blockIn(x, cell);
  const [total, room] = [totalOf(x, parts), header(x, old, 'room')];
  const fits =
    kept && parts.length > 1
      ? builder.op('lt', total, room)
      : builder.op('below', builder.op('sub', room, builder.op('add', total, 1)), MAX_UNUSED_ROOM);
  const block = x.fastIf([...moves.conditions, ...(kept ? [startsBlock(x, kept, old)] : []), fits], old);
  setVariable(x, cell, old, block, total);
  moves.store(kept ? builder.op('add', block, builder.op('shl', x.length(kept), 1)) : block, STRING.size);
  return block;
}

/** `A$ = LEFT$(A$, I - 1) + C$ + MID$(A$, I + 1)`, which replaces one character of a string of any length. */
function splice(x: Expansion, cell: Value, parts: Value[]): Value | undefined {
  const [left, middle, right] = parts;
  const isLikely = parts.length === 3 && placeIn(cell, left) && placeIn(cell, right) && x.widthOf(middle) === 1;
  if (!isLikely) return undefined;
  const { builder } = x;
  const [old, total] = [blockIn(x, cell), totalOf(x, parts)];
  const address = addressAt(builder, left, x.length(left));
  const conditions = [
    x.isOne(middle),
    startsBlock(x, left, old),
    builder.op('eq', x.address(right), builder.op('add', address, 2)),
    builder.op('eq', total, header(x, old, 'length')),
  ];
  const block = replace(x, conditions, old, address, middle);
  setVariable(x, cell, old, block, total);
  return block;
}

/** Stores the first character of `text` at `address` if all the conditions hold, and otherwise calls the routine. */
function replace(x: Expansion, conditions: Value[], fast: Value, address: Value, text: Value): Value {
  const { builder } = x;
  const character = x.first(text);
  const result = x.fastIf(conditions, fast);
  x.put(builder.select(allOf(builder, conditions), address, SINK_ADDRESS), character);
  return result;
}

/** Parts that have been loaded. They are whole if the `conditions` hold. */
interface Moves {
  readonly conditions: Value[];
  /** Stores them one after another, from `offset` bytes past `address`. */
  store(address: Value, offset: number): void;
}

/** Returns undefined if a part is too long, or comes from a routine, beside which another call costs little. */
function loadParts(x: Expansion, parts: Value[]): Moves | undefined {
  const { builder } = x;
  const widths = widthsOf(x, parts);
  const isLong = (part: Value): boolean =>
    part.op === 'call' || (part.op === 'const' && provedLength(part) > STRING_SLACK);
  if (parts.some(isLong) || (!x.context.hasVectors && widths.some((width) => width > 1))) return undefined;
  const loaded = parts.map((part, at) =>
    widths[at] === 1
      ? [x.first(part)]
      : Array.from({ length: widths[at] / VECTOR }, (_, index) => x.vector(part, index * VECTOR)),
  );
  return {
    conditions: parts.flatMap((part, at) =>
      provedLength(part) <= widths[at] ? [] : builder.op('le', x.length(part), widths[at]),
    ),
    store(start, offset) {
      let address = start;
      parts.forEach((part, at) => {
        loaded[at].forEach((characters, index) => x.put(address, characters, offset + 2 * VECTOR * index));
        address = builder.op('add', address, builder.op('shl', x.length(part), 1));
      });
    },
  };
}

/**
 * How many characters of each part to move. A part that may turn out longer is moved as widely as any before it, so
 * that it covers all that those have stored past their ends.
 */
function widthsOf(x: Expansion, parts: Value[]): number[] {
  let widest = 0;
  return parts.map((part) => {
    const width = x.widthOf(part);
    widest = Math.max(widest, width);
    return provedLength(part) <= width ? width : widest;
  });
}

/** Guesses whether a string is a view of the variable at `cell`, and if so whether it starts where that does. */
function placeIn(cell: Value, text: Value): 'start' | 'inside' | undefined {
  const isWord = ({ op, args, number }: Value, offset: number): boolean =>
    op === 'load' && args[0] === cell && number === offset;
  const place = (address: Value): ReturnType<typeof placeIn> => {
    if (isWord(address, 0) || (changesText(address.routine) && address.args[2] === cell)) return 'start';
    if (address.op !== 'add') return undefined;
    const [base, step] = address.args[0].op === 'shl' ? address.args.toReversed() : address.args;
    const [own, other] = isWord(base, STRING_CELL.offsets.displacement) ? [step, base] : [base, step];
    const stays = isConstant(other, STRING.size) || isWord(other, STRING_CELL.offsets.displacement);
    return stays ? place(own) : place(own) && 'inside';
  };
  return text.op === 'join' ? place(text.args[0]) : undefined;
}

const blockIn = ({ builder, call }: Expansion, cell: Value): Value =>
  builder.load('i32', cell, { aliasClass: call.aliasClass });

/** Loads a field of a block's header. If the variable has no block, the result is zero. */
const header = ({ builder, call }: Expansion, block: Value, field: 'length' | 'room'): Value =>
  builder.load('i32', block, { offset: STRING.offsets[field], aliasClass: blocksOf(call.aliasClass) });

const startsBlock = ({ builder, address }: Expansion, text: Value, block: Value): Value =>
  builder.op('eq', address(text), builder.op('add', block, STRING.size));

function setVariable({ builder, call }: Expansion, cell: Value, old: Value, block: Value, length: Value): void {
  builder.append('store', 'none', [cell, block, old], { aliasClass: call.aliasClass });
  builder.store(block, length, { offset: STRING.offsets.length, aliasClass: blocksOf(call.aliasClass) });
}
