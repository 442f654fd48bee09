/**
 * How long is a string likely to be, at most? The answer is a guess, by which `string-fast-paths` chooses how many
 * characters to move at once. A wrong one costs only time, since the code tests the length.
 *
 * A literal has its own length, and `MID$(A$, I, 3)` at most 3. A variable is taken to be as long as the longest string
 * that the function assigns to it.
 */
import { STRING_SLACK } from '../../../runtime/abi/layouts.js';
import type { Value } from '../../ir/ir.js';
import { isComparison } from '../../ir/ops.js';
import { blocksOf } from '../../ir/strings.js';

const MAX_DEPTH = 6;

export class LikelyLengths {
  /** By the alias class of a variable's headers. It is made at the first question about a variable. */
  private longest: Map<string | undefined, number> | undefined;

  /** `instructions` are all those of a function. */
  constructor(private readonly instructions: readonly Value[]) {}

  /** The guess for a string value. It is infinite if nothing is known. */
  of(text: Value, depth = MAX_DEPTH): number {
    if (text.op === 'const') return Math.floor(text.number / 2 ** 32);
    if (text.op === 'join') return this.ofCount(text.args[1], depth);
    return text.op === 'call' && text.routine === 'concatenate' ? this.ofAll(text.args, depth - 1) : Infinity;
  }

  private ofAll(parts: Value[], depth: number): number {
    return depth > 0 ? parts.reduce((sum, part) => sum + this.of(part, depth), 0) : Infinity;
  }

  private ofCount(count: Value, depth: number): number {
    const { op, args, aliasClass } = count;
    if (op === 'const') return count.number;
    if (isComparison(op)) return 1;
    if (op === 'load') return (this.longest ?? this.followAssignments()).get(aliasClass) ?? Infinity;
    if (depth <= 0) return Infinity;
    const at = (index: number): number => this.ofCount(args[index], depth - 1);
    if (op === 'add') return at(0) + at(1);
    if (op === 'and') return Math.min(at(0), at(1));
    if (op !== 'select') return Infinity;
    const isLesser = args[0].op === 'lt' && args[0].args[0] === args[1] && args[0].args[1] === args[2];
    return Math[isLesser ? 'min' : 'max'](at(1), at(2));
  }

  /**
   * Lets the guesses grow until they cover every assignment. One that outgrows what a fast path can move is given up.
   */
  private followAssignments(): Map<string | undefined, number> {
    const assignments = this.instructions.flatMap(({ op, routine, aliasClass, args }) => {
      if (routine === 'setString' || routine === 'setJoined')
        return { header: blocksOf(aliasClass), guess: () => this.ofAll(args.slice(op === 'call' ? 1 : 3), MAX_DEPTH) };
      const isOfLength = op === 'store' && aliasClass?.endsWith(blocksOf(''));
      return isOfLength ? { header: aliasClass, guess: () => this.ofCount(args[1], MAX_DEPTH) } : [];
    });
    const longest = (this.longest = new Map(assignments.map(({ header }) => [header, 0])));
    for (let grew = true; grew;) {
      grew = false;
      for (const { header, guess } of assignments) {
        const length = guess();
        if (length <= (longest.get(header) as number)) continue;
        longest.set(header, length > STRING_SLACK ? Infinity : length);
        grew = true;
      }
    }
    // A variable that is only ever emptied here gets its text elsewhere.
    for (const [header, length] of longest) if (length === 0) longest.delete(header);
    return longest;
  }
}
