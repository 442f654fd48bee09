import { heldBy, type Value, widthOf } from './ir.js';
import { isMathematical, isTextual } from './routines.js';
import { CHARACTERS } from './strings.js';

/** A region for what is set before a program starts. */
export const SETTINGS = 'settings';

/**
 * Whether an instruction may change memory of a region. A rescue that assigns a string is followed by stores to the
 * regions that it changes, and no other changes any.
 */
export function mayWrite({ op, routine, region: own }: Value, region: string): boolean {
  if (region === SETTINGS) return false;
  if (op === 'store') return own === region;
  if (op !== 'call') return op === 'invoke';
  return isTextual(routine) ? region === own || region === CHARACTERS : !isMathematical(routine);
}

/** The bytes from one access to another; NaN if that is not plain. */
function distance(one: Value, other: Value): number {
  const [a, b] = [one.args[0], other.args[0]];
  const bases = a === b ? 0 : a.op === 'const' && b.op === 'const' ? b.number - a.number : NaN;
  return bases + other.number - one.number;
}

export const isSameCell = (one: Value, other: Value, gap = distance(one, other)): boolean =>
  gap === 0 && heldBy(one).type === heldBy(other).type && one.bytes === other.bytes;

export const areApart = (one: Value, other: Value, gap = distance(one, other)): boolean =>
  gap >= widthOf(one) || -gap >= widthOf(other);
