/**
 * Finds the subroutines in which each statement can run. A subroutine is known by its first statement, and has all that
 * can be reached from there without following a call. Subroutines may overlap:
 *
 *     100 X = 0
 *     110 X = X + 1: RETURN   ' belongs to both GOSUB 100 and GOSUB 110
 *
 * A set of subroutines is a bigint, with one bit for each.
 */
import { emptiesStack } from '../syntax/tree.js';
import type { ControlFlowGraph } from './flow.js';

/** The bit for code that an error handler leads to, which may run inside any subroutine. */
export const HANDLER = 1n;

export class Subroutines {
  /** The bit of each subroutine, by the index of its first statement. */
  readonly bits = new Map<number, bigint>();
  /** For each statement, the set of subroutines in which it can run. */
  readonly owners: bigint[];
  /** For each call, the statements at which a `RETURN line` in its subroutine may continue. */
  readonly returnTargets = new Map<number, number[]>();
  /** The statements that may call a subroutine. */
  readonly calls: number[];
  private readonly entries: number[];

  constructor(private readonly flow: ControlFlowGraph) {
    const { statements } = flow.listing;
    this.owners = statements.map(() => 0n);
    this.calls = [...statements.keys()].filter((index) => flow.calleesOf(index).length > 0);
    for (const entry of this.calls.flatMap((call) => flow.calleesOf(call)))
      if (!this.bits.has(entry)) this.bits.set(entry, 2n << BigInt(this.bits.size));
    this.entries = [...this.bits.keys()];
    this.spread([...this.bits, ...flow.handlers.map((entry) => [entry, HANDLER] as const)]);

    // The target of a `RETURN line` runs in the caller's subroutines, and may lead to further RETURNs.
    const leaving = statements.flatMap((statement, index) =>
      statement.kind === 'return' ? flow.linesOf(statement).map((target) => ({ index, target })) : [],
    );
    for (let isGrowing = leaving.length > 0; isGrowing;) {
      const arrivals = leaving.map(({ index, target }) => [target, this.owners[index] & HANDLER] as const);
      for (const call of this.calls) {
        const targets = leaving.filter(({ index }) => this.owners[index] & this.calledBy(call));
        if (targets.length > 0) this.returnTargets.set(call, [...new Set(targets.map(({ target }) => target))]);
        arrivals.push(...targets.map(({ target }) => [target, this.owners[call]] as const));
      }
      isGrowing = this.spread(arrivals);
    }
  }

  calledBy(call: number): bigint {
    return this.flow.calleesOf(call).reduce((all, entry) => all | (this.bits.get(entry) as bigint), 0n);
  }

  /** The first statement of each subroutine in a set. Testing each bit by itself would take quadratic time. */
  entriesOf(set: bigint): number[] {
    const digits = (set >> 1n).toString(2);
    return Array.from(digits.matchAll(/1/g), ({ index }) => this.entries[digits.length - 1 - index]).reverse();
  }

  /** Propagates sets of subroutines forwards from the given statements, and says whether any statement gained one. */
  private spread(arrivals: (readonly [number, bigint])[]): boolean {
    const pending = new Set<number>();
    const add = (index: number, bits: bigint): void => {
      if ((bits & ~this.owners[index]) === 0n) return;
      this.owners[index] |= bits;
      pending.add(index);
    };
    for (const [index, bits] of arrivals) add(index, bits);
    const isGrowing = pending.size > 0;
    // Sweeping in the order of the text lets bits travel together. One bit at a time would take quadratic time.
    while (pending.size > 0) {
      this.flow.listing.statements.forEach((statement, index) => {
        if (pending.delete(index) && !emptiesStack(statement))
          for (const next of this.flow.successors[index]) add(next, this.owners[index]);
      });
    }
    return isGrowing;
  }
}
