/**
 * The fast paths that compare strings. Two strings are ordered by the characters at the first place where they differ
 * or one ends. Comparing vectors finds that place among the first 8 or 16, and a string that is likely to be a single
 * character needs no search:
 *
 *     call compareStrings a, b    →    k = the first place where the vectors differ, or else their width
 *                                      order = k is inside both ? a[k] - b[k] : len(a) - len(b)
 *                                      slowPath compareStrings, if the vectors are alike and both strings go on
 *
 * Where a dialect pads, a string that has ended gives a blank in place of its character. If that is no different from
 * the other's character, and the other goes on, the routine decides. What is loaded from past a string's end is never
 * used.
 */
import { isConstant, type Value } from '../../ir/ir.js';
import type { Routine } from '../../ir/routines.js';
import { addressAt, lesser, textOf } from '../../ir/strings.js';
import { type Expander, type Expansion, provedLength, VECTOR } from './expansion.js';

const BLANK = ' '.charCodeAt(0);

export const COMPARISONS: Partial<Record<Routine, Expander>> = {
  sameText(x, texts) {
    const { builder } = x;
    const rank = (text: Value): number => 2 * x.widthOf(text) + Number(text.op !== 'const');
    const [short, long] = texts.toSorted((a, b) => rank(a) - rank(b));
    const width = x.widthOf(short);
    if (width > 1 && !x.context.hasVectors) return undefined;
    const length = x.length(short);
    const areAsLong = builder.op('eq', x.length(long), length);
    if (width === 0) return areAsLong;
    const common = width === 1 ? builder.op('eq', x.first(short), x.first(long)) : commonPrefix(x, texts, width);
    const areSame = builder.op('and', areAsLong, builder.op('le', length, common));
    if (provedLength(short) <= width) return areSame;
    if (width > 1) return x.fastIf([isSettled(x, common, length, width)], areSame);
    const [isOneShort, isOtherShort] = texts.map((text) => builder.op('le', x.length(text), 1));
    return x.fastIf([builder.op('or', isOneShort, isOtherShort)], areSame);
  },

  compareStrings(x, [left, right, padded]) {
    const { builder } = x;
    const texts = [left, right];
    const width = Math.min(...texts.map((text) => x.widthOf(text)));
    if (padded.op !== 'const' || (width > 1 && !x.context.hasVectors)) return undefined;
    const [one, other] = texts.map(x.length);
    const isPadded = !isConstant(padded, 0);
    if (width === 0 && !isPadded) return builder.op('sub', one, other);
    if (width <= 1) return orderAt(x, texts, undefined, isPadded ? BLANK : -1);
    const [common, shorter] = [commonPrefix(x, texts, width), lesser(builder, one, other)];
    if (isPadded) return orderAt(x, texts, lesser(builder, common, shorter), BLANK);
    const difference = builder.op('sub', characterOf(x, left, common), characterOf(x, right, common));
    const order = builder.select(builder.op('lt', common, shorter), difference, builder.op('sub', one, other));
    return x.fastIf([isSettled(x, common, shorter, width)], order);
  },
};

/** How many of their first `width` characters two strings have in common, counting what lies past their ends. */
function commonPrefix({ builder, vector }: Expansion, texts: Value[], width: number): Value {
  const vectors = (width > VECTOR ? [0, VECTOR] : [0]).flatMap((at) => texts.map((text) => vector(text, at)));
  return builder.op('trailingZeros', builder.op('add', builder.append('equalLanes', 'i32', vectors), 1));
}

/**
 * Whether two strings differ within `width`, or one ends there. It is one test, since either alone is hard to predict.
 */
const isSettled = ({ builder }: Expansion, common: Value, length: Value, width: number): Value =>
  builder.op('le', lesser(builder, builder.op('add', common, 1), length), width);

const characterOf = (x: Expansion, text: Value, index: Value): Value =>
  x.first(textOf(x.builder, addressAt(x.builder, text, index), 1));

/** Orders two strings that are alike before `index`, or 0. One that has ended gives the `filler`. */
function orderAt(x: Expansion, texts: Value[], index: Value | undefined, filler: number): Value {
  const { builder } = x;
  const lengths = texts.map(x.length);
  const [one, other] = texts.map((text, at) =>
    builder.select(
      builder.op('lt', index ?? 0, lengths[at]),
      index ? characterOf(x, text, index) : x.first(text),
      filler,
    ),
  );
  const difference = builder.op('sub', one, other);
  if (texts.every((text) => provedLength(text) <= 1)) return difference;
  const longer = builder.select(builder.op('lt', lengths[0], lengths[1]), lengths[1], lengths[0]);
  const haveEnded = builder.op('le', longer, index ? builder.op('add', index, 1) : 1);
  return x.fastIf([builder.op('ne', builder.op('or', difference, haveEnded), 0)], difference);
}
