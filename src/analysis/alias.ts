/**
 * Alias analysis: can two accesses touch the same memory, and can an instruction change what a load reads? Lowering
 * does most of the work, by giving each array and each string variable an alias class. Accesses of different classes
 * never overlap. Within a class, two are told apart only if their addresses are a constant distance apart.
 *
 * The answers are conservative: "may" is the answer in any doubt. `simplify` asks in order to reuse loads, and so do
 * the loop passes that move loads and stores. A caller that knows more about two addresses passes their distance as
 * `gap`.
 */
import { heldBy, type Value, widthOf } from '../ir/ir.js';
import { changesText, isMathematical, isTextual } from '../ir/routines.js';
import { blocksOf, CHARACTERS } from '../ir/strings.js';

/**
 * Whether an instruction may change memory of an alias class. A call is taken to, unless its routine is known not to.
 */
export function mayWrite({ op, routine, aliasClass: own }: Value, aliasClass: string): boolean {
  if (op === 'store') return own === aliasClass;
  if (isTextual(routine))
    return aliasClass === own || aliasClass === blocksOf(own) || (aliasClass === CHARACTERS && changesText(routine));
  return op === 'invoke' || (op === 'call' && !isMathematical(routine));
}

/**
 * The bytes from one access to another, if they share an address value or both addresses are constants. Otherwise NaN.
 */
function distance(one: Value, other: Value): number {
  const [a, b] = [one.args[0], other.args[0]];
  const bases = a === b ? 0 : a.op === 'const' && b.op === 'const' ? b.number - a.number : NaN;
  return bases + other.number - one.number;
}

/** Whether two accesses certainly move the same bytes as the same type. The caller compares their alias classes. */
export const mustAlias = (one: Value, other: Value, gap = distance(one, other)): boolean =>
  gap === 0 && heldBy(one).type === heldBy(other).type && one.bytes === other.bytes;

/** Whether the distance between two accesses shows that they have no byte in common. */
export const areDisjoint = (one: Value, other: Value, gap = distance(one, other)): boolean =>
  gap >= widthOf(one) || -gap >= widthOf(other);

/** Whether two loads or stores may touch the same byte. With a `gap` of NaN, only their alias classes are compared. */
export const mayAlias = (one: Value, other: Value, gap = distance(one, other)): boolean =>
  one.aliasClass === other.aliasClass && !areDisjoint(one, other, gap);
