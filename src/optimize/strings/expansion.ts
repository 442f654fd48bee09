/** The pieces from which the fast path of one call of a string routine is built. */
import { CONTROL, CONTROL_ADDRESS, STRING_SLACK } from '../../../runtime/abi/layouts.js';
import type { LikelyLengths } from '../../analysis/guesses/string-lengths.js';
import { allOf, type Builder, type Operand } from '../../ir/builder.js';
import { type Block, type Edge, isConstant, jumpTo, type Memory, type Value } from '../../ir/ir.js';
import { isComparison } from '../../ir/ops.js';
import type { Routine } from '../../ir/routines.js';
import { CHARACTERS, firstCharacter, lengthOf, startOf } from '../../ir/strings.js';

/** The characters in a vector. */
export const VECTOR = 8;
/** How many characters of a string a fast path may move. */
const WIDTHS = [0, 1, VECTOR, STRING_SLACK];

/** What the expansions in one function share. */
export interface StringContext {
  readonly memory: Memory;
  readonly lengths: LikelyLengths;
  /** Whether vectors may be used. Without them only single characters are handled. */
  readonly hasVectors: boolean;
  /** Whether a joined string may be kept in static memory: see `concatenate` in `copies.ts`. */
  hasStaticTemporaries(): boolean;
}

/**
 * Builds the fast path of a call and returns its result. Returns undefined, having built nothing, if the call stays.
 */
export type Expander = (expansion: Expansion, args: Value[]) => Value | undefined;

/** The length that a string certainly does not exceed. */
export function provedLength({ op, number, args }: Value): number {
  if (op === 'const') return Math.floor(number / 2 ** 32);
  if (op !== 'join') return Infinity;
  return args[1].op === 'const' ? args[1].number : isComparison(args[1].op) ? 1 : Infinity;
}

export class Expansion {
  constructor(
    readonly call: Value,
    readonly builder: Builder,
    readonly context: StringContext,
  ) {}

  length = (text: Value): Value => (text.op === 'join' ? text.args[1] : lengthOf(this.builder, text));
  address = (text: Value): Value => this.builder.convert(text, 'i32');
  isOne = (text: Value): Value => this.builder.op('eq', this.length(text), 1);

  /** The least of `WIDTHS` that a string is likely to fit, or else the greatest. */
  widthOf(text: Value): number {
    const likely = provedLength(text) === 0 ? 0 : Math.max(1, this.context.lengths.of(text));
    return WIDTHS.find((width) => likely <= width) ?? STRING_SLACK;
  }

  /** The code of a string's first character. Neither a literal nor `CHR$` needs a load for it. */
  first(text: Value): Value {
    const literal = text.op === 'const' && this.literalAt(text.number % 2 ** 32);
    if (literal) return this.builder.i32(literal[0] + 256 * literal[1]);
    const [address, length] = text.op === 'join' ? text.args : [];
    if (address?.op === 'add' && isConstant(length, 1)) {
      const [scaled, base] = address.args;
      const table =
        scaled.op === 'shl' && isConstant(scaled.args[1], 1) && base.op === 'const' && this.literalAt(base.number);
      if (table && table.every((byte, at) => byte === (at % 2 === 0 ? at / 2 : 0))) return scaled.args[0];
    }
    return firstCharacter(this.builder, text);
  }

  private literalAt(address: number): Uint8Array | undefined {
    return this.context.memory.segments.find((each) => each.address === address && each.bytes.length >= 2)?.bytes;
  }

  /** Loads a vector of characters, from the one at `index` on. They may lie past the string's end. */
  vector = (text: Value, index = 0): Value => {
    const [base, offset] = startOf(this.builder, text);
    return this.builder.load('i32x4', base, { offset: offset + 2 * index, aliasClass: CHARACTERS });
  };

  /** A vector of one character. */
  splat = (code: Value): Value => this.builder.convert(this.builder.op('mul', code, 0x10001), 'i32x4');

  /** Stores one character, or a vector of them. */
  put(address: Value, characters: Value, offset = 0): void {
    const bytes = characters.type === 'i32' ? 2 : undefined;
    this.builder.store(address, characters, { offset, bytes, aliasClass: CHARACTERS });
  }

  /**
   * Gives `fast` if all the conditions hold, and otherwise calls the routine and gives its result. What is built after
   * this does not run if the routine has failed.
   */
  fastIf(conditions: Value[], fast: Operand): Value {
    const { builder, call } = this;
    const { aliasClass, bounds, isCaught } = call;
    const isSlow = builder.op('not', allOf(builder, conditions));
    const slowPath = builder.slowPath(isSlow, fast, call.routine as Routine, ...call.args);
    if (isCaught) {
      const [success, next] = [successOf(call) as Edge, builder.newBlock()];
      [next.end, success.to, builder.block] = [jumpTo(success.to, success.args.splice(0)), next, next];
    }
    return Object.assign(slowPath, { aliasClass, bounds, isCaught });
  }
}

/**
 * In an inlined procedure, a call that may fail is the last effect of its block, which ends by testing whether it did.
 * Returns the edge that is taken if not, or undefined if the code is no longer of that shape.
 */
export function successOf({ block }: Value): Edge | undefined {
  const { kind, value, edges } = (block as Block).end;
  const isTest = kind === 'branch' && value?.op === 'load' && value.block === block;
  return isTest && value.number === CONTROL_ADDRESS + CONTROL.offsets.unwinding ? edges[1] : undefined;
}
