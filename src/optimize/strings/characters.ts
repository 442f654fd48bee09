/**
 * The fast paths that look for one character in a short string, as `INSTR("AEIOU", C$)` does, and that read one digit,
 * as `VAL(MID$(N$, I, 1))` does.
 *
 * The search compares the character with a few vectors of the string at once. Those may reach past its end, so a match
 * counts only if it is inside. The routine is called if there is no match and the string goes on.
 */
import { STRING_SLACK } from '../../../runtime/abi/layouts.js';
import { Rank } from '../../../runtime/abi/microsoft/layouts.js';
import { isConstant, type Value } from '../../ir/ir.js';
import type { Routine } from '../../ir/routines.js';
import { addressAt, textOf } from '../../ir/strings.js';
import { type Expander, type Expansion, provedLength, VECTOR } from './expansion.js';

/** The matches are the bits of an i32. */
const MAX_SEARCHED = 32;

const search: Expander = (x, [text, part, from]) => {
  if (!x.context.hasVectors || x.widthOf(part) !== 1) return undefined;
  const { builder } = x;
  const isWhole = isConstant(from, 1) && text.op === 'const' && provedLength(text) <= MAX_SEARCHED;
  const width = isWhole ? Math.max(1, provedLength(text)) : STRING_SLACK;
  const skipped = builder.op('sub', from, 1);
  const isInside = builder.op('below', skipped, builder.op('add', x.length(text), 1));
  const left = builder.op('sub', x.length(text), skipped);
  const rest = textOf(builder, addressAt(builder, text, builder.select(isInside, skipped, 0)), left);
  const wanted = x.splat(x.first(part));
  let matches = builder.i32(0);
  for (let at = 0; at < width; at += 2 * VECTOR) {
    const pairs = [at, at + VECTOR].flatMap((index) => (index < width ? [x.vector(rest, index), wanted] : []));
    const some = builder.append('equalLanes', 'i32', pairs);
    matches = builder.op('or', matches, at > 0 ? builder.op('shl', some, at) : some);
  }
  const index = builder.op('trailingZeros', matches);
  const position = builder.select(builder.op('lt', index, left), builder.op('add', from, index), 0);
  if (isWhole) return x.fastIf([x.isOne(part)], position);
  const isDecided = builder.op('ne', builder.op('or', matches, builder.op('le', left, width)), 0);
  // Without a match the index is 32, which is inside no string that leaves the search decided.
  return x.fastIf([x.isOne(part), isInside, isDecided], position);
};

/** A fast path for a string that is one digit. `result` makes the routine's result from that. */
const ofDigit =
  (result: (x: Expansion, digit: Value) => Value): Expander =>
  (x, [text]) => {
    if (x.widthOf(text) !== 1) return undefined;
    const digit = x.builder.op('sub', x.first(text), '0'.charCodeAt(0));
    return x.fastIf([x.isOne(text), x.builder.op('below', digit, 10)], result(x, digit));
  };
const digitValue = ofDigit(({ builder }, digit) => builder.convert(digit, 'f64'));

export const CHARACTER_ROUTINES: Partial<Record<Routine, Expander>> = {
  position: search,
  gwFind: search,
  numericValue: digitValue,
  gwValue: digitValue,
  gwValueRank: ofDigit(({ builder }) => builder.i32(Rank.integer)),
};
