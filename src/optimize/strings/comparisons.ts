/**
 * The fast paths that compare strings. Two strings are ordered by the characters at the first place where they differ
 * or one ends. One comparison of vectors finds that place among the first eight, and a string that is likely to be a
 * single character needs no search:
 *
 *     call compareStrings a, b    →    k = the least of len(a), len(b) and commonPrefix(a, b)
 *                                      difference = a[k] - b[k], where a string that has ended gives a filler
 *                                      slowPath compareStrings, unless difference ≠ 0 or both have ended
 *
 * The characters before `k` are equal, so a difference at `k` decides. The filler is a blank in a dialect that pads, and
 * otherwise less than any character. What is loaded from past a string's end is never used.
 */
import type { Value } from '../../ir/ir.js';
import type { Routine } from '../../ir/routines.js';
import { addressAt, lesser, textOf } from '../../ir/strings.js';
import { type Expander, type Expansion, provedLength, VECTOR } from './expansion.js';

const BLANK = ' '.charCodeAt(0);

export const COMPARISONS: Partial<Record<Routine, Expander>> = {
  sameText(x, texts) {
    const { builder } = x;
    const [short, long] = texts.toSorted((a, b) => x.widthOf(a) - x.widthOf(b) || Number(b.op === 'const') - 0.5);
    const width = Math.min(x.widthOf(short), VECTOR);
    if (width > 1 && !x.context.hasVectors) return undefined;
    const length = x.length(short);
    const areAsLong = builder.op('eq', x.length(long), length);
    if (width === 0) return areAsLong;
    const common = width === 1 ? builder.op('eq', x.first(short), x.first(long)) : commonPrefix(x, texts);
    const areSame = builder.op('and', areAsLong, builder.op('le', length, common));
    if (provedLength(short) <= width) return areSame;
    // The routine is left with long strings, and where vectors are compared only with those that start alike.
    const lengths = width === 1 ? texts.map(x.length) : [lesser(builder, builder.op('add', common, 1), length)];
    const isDecided = lengths.map((each) => builder.op('le', each, width)).reduce((a, b) => builder.op('or', a, b));
    return x.fastIf([isDecided], areSame);
  },

  compareStrings(x, [left, right, padded]) {
    const { builder } = x;
    const texts = [left, right];
    const width = Math.min(...texts.map((text) => x.widthOf(text)));
    if (padded.op !== 'const' || (width > 1 && !x.context.hasVectors)) return undefined;
    const lengths = texts.map(x.length);
    const excess = builder.op('sub', lengths[0], lengths[1]);
    if (width === 0 && !padded.number) return excess;
    const index =
      width > 1 ? lesser(builder, commonPrefix(x, texts), lesser(builder, lengths[0], lengths[1])) : undefined;
    const [one, other] = texts.map((text, at) => {
      const character = x.first(index ? textOf(builder, addressAt(builder, text, index), 1) : text);
      return builder.select(builder.op('lt', index ?? 0, lengths[at]), character, padded.number ? BLANK : -1);
    });
    const difference = builder.op('sub', one, other);
    if (texts.every((text) => provedLength(text) <= 1)) return difference;
    // Whether the strings differ is hard to predict, so one comparison tests both that and whether they go on.
    const longer = builder.select(builder.op('lt', lengths[0], lengths[1]), lengths[1], lengths[0]);
    const haveEnded = builder.op('le', longer, index ? builder.op('add', index, 1) : 1);
    return x.fastIf([builder.op('ne', builder.op('or', difference, haveEnded), 0)], difference);
  },
};

/** How many of their first eight characters two strings have in common, counting what lies past their ends. */
function commonPrefix({ builder, vector }: Expansion, texts: Value[]): Value {
  const equal = builder.append(
    'equalLanes',
    'i32',
    texts.map((text) => vector(text)),
  );
  return builder.op('trailingZeros', builder.op('add', equal, 1));
}
