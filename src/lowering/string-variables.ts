/**
 * String variables, for every dialect: reading, assigning, joining and swapping. A variable is a `STRING_CELL` in
 * memory, which owns a block with a `STRING` header. The library does the copying, and the optimizer puts its common
 * cases in line (`string-fast-paths.ts`).
 *
 * A cell and its block's header have an alias class each. All characters share one.
 */
import { JOINED_PARTS, STRING, STRING_CELL } from '../../runtime/abi/layouts.js';
import type { Builder, Operand } from '../ir/builder.js';
import { isPure, type Value } from '../ir/ir.js';
import type { Routine } from '../ir/routines.js';
import { blocksOf, lengthOf, textOf } from '../ir/strings.js';
import { between } from './arithmetic.js';

/** Where a string variable or element is. */
export interface StringCell {
  readonly address: Value;
  readonly aliasClass: string;
}

/** What differs between dialects, and between programs. */
export interface StringSettings {
  /** The greatest length of a string. It must agree with `CONTROL.maxString`. */
  readonly limit: number;
  /** Whether a variable may be a view of other memory, as `FIELD` makes it. */
  readonly hasViews: boolean;
}

/** The code being lowered. Its `call` notes the routines that leave temporaries. */
interface Scope {
  readonly builder: Builder;
  call(routine: Routine, ...operands: Operand[]): Value;
}

const DISPLACEMENT = STRING_CELL.offsets.displacement;

export class StringVariables {
  constructor(
    private readonly scope: Scope,
    private readonly settings: StringSettings,
  ) {}

  /** The variable's value, which is valid until the variable is next assigned. */
  read(cell: StringCell): Value {
    const { builder } = this.scope;
    const block = this.word(cell);
    const own = builder.op('add', block, STRING.size);
    const address = this.settings.hasViews ? builder.op('add', own, this.word(cell, DISPLACEMENT)) : own;
    return textOf(builder, address, this.lengthIn(block, cell));
  }

  /** Assigns the parts, joined. Any of them may be a view of the variable itself. */
  assign({ address, aliasClass }: StringCell, parts: Value[]): void {
    const { builder } = this.scope;
    const call =
      parts.length === 1
        ? builder.call('setString', address, parts[0])
        : builder.call('setJoined', address, ...this.grouped(parts));
    call.aliasClass = aliasClass;
    if (this.settings.hasViews) builder.store(address, builder.i32(0), { offset: DISPLACEMENT, aliasClass });
  }

  /** Joins the parts into a temporary. */
  join(parts: Value[]): Value {
    return parts.length === 1 ? parts[0] : this.scope.call('concatenate', ...this.grouped(parts));
  }

  /**
   * Lowers the next operand of a chain such as `A$ + B$ + C$`, and returns all its parts so far. They are joined only
   * at the end, but if the earlier ones are too long together, that must be reported before this one can fail or do
   * anything.
   */
  extended(parts: Value[], lower: () => Value): Value[] {
    if (parts.length === 1) return [parts[0], lower()];
    const { builder } = this.scope;
    const { block } = builder;
    const from = block.instructions.length;
    const total = parts.map((part) => lengthOf(builder, part)).reduce((a, b) => builder.op('add', a, b));
    builder.check(builder.op('le', total, this.settings.limit), 'stringTooLong');
    const to = block.instructions.length;
    const part = lower();
    const isHarmless = (value: Value): boolean => isPure(value) || value.op === 'load' || value.op === 'get';
    if (builder.block === block && block.instructions.slice(to).every(isHarmless))
      block.instructions.splice(from, to - from);
    // Joining early keeps the sum of the lengths short, and far from overflowing.
    return parts.length < 2 * JOINED_PARTS ? [...parts, part] : [parts[0], this.join(parts.slice(1)), part];
  }

  /** Exchanges two variables' blocks, and so copies no characters. */
  swap(one: StringCell, other: StringCell): void {
    const { builder } = this.scope;
    for (const offset of this.settings.hasViews ? [0, DISPLACEMENT] : [0]) {
      const words = [this.word(other, offset), this.word(one, offset)];
      // A header is stored anew under its new owner's alias class, whose loads would otherwise miss the old owner's
      // stores.
      const changesClass = offset === 0 && one.aliasClass !== other.aliasClass;
      const lengths = changesClass ? [this.lengthIn(words[0], other), this.lengthIn(words[1], one)] : [];
      [one, other].forEach(({ address, aliasClass }, at) => {
        builder.store(address, words[at], { offset, aliasClass });
        if (changesClass) builder.store(words[at], lengths[at], { aliasClass: blocksOf(aliasClass) });
      });
    }
  }

  private word({ address, aliasClass }: StringCell, offset = 0): Value {
    return this.scope.builder.load('i32', address, { offset, aliasClass });
  }

  private lengthIn(block: Value, { aliasClass }: StringCell): Value {
    const bounds = between(0, this.settings.limit, true);
    return this.scope.builder.load('i32', block, { aliasClass: blocksOf(aliasClass), bounds });
  }

  /** Makes exactly `JOINED_PARTS` parts. The first is kept apart, since it may be the variable that is appended to. */
  private grouped(parts: Value[]): Operand[] {
    if (parts.length <= JOINED_PARTS) return Array.from({ length: JOINED_PARTS }, (_, at) => parts[at] ?? 0);
    const kept = Math.max(JOINED_PARTS - 1, parts.length - JOINED_PARTS);
    return this.grouped([...parts.slice(0, kept), this.join(parts.slice(kept))]);
  }
}
