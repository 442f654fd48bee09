import { heldBy, type Value, widthOf } from '../ir/ir.js';
import { changesText, isMathematical, isTextual } from '../ir/routines.js';
import { blocksOf, CHARACTERS } from '../ir/strings.js';

/** Whether an instruction may change memory of a region. */
export function mayWrite({ op, routine, aliasClass: own }: Value, aliasClass: string): boolean {
  if (op === 'store') return own === aliasClass;
  if (isTextual(routine))
    return aliasClass === own || aliasClass === blocksOf(own) || (aliasClass === CHARACTERS && changesText(routine));
  return op === 'invoke' || (op === 'call' && !isMathematical(routine));
}

/** The bytes from one access to another; NaN if that is not plain. */
function distance(one: Value, other: Value): number {
  const [a, b] = [one.args[0], other.args[0]];
  const bases = a === b ? 0 : a.op === 'const' && b.op === 'const' ? b.number - a.number : NaN;
  return bases + other.number - one.number;
}

export const mustAlias = (one: Value, other: Value, gap = distance(one, other)): boolean =>
  gap === 0 && heldBy(one).type === heldBy(other).type && one.bytes === other.bytes;

export const areDisjoint = (one: Value, other: Value, gap = distance(one, other)): boolean =>
  gap >= widthOf(one) || -gap >= widthOf(other);

/** Whether two loads or stores may touch the same byte. With a `gap` of NaN, only their alias classes are compared. */
export const mayAlias = (one: Value, other: Value, gap = distance(one, other)): boolean =>
  one.aliasClass === other.aliasClass && !areDisjoint(one, other, gap);
