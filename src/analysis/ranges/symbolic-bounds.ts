/**
 * Symbolic bounds: under what condition, which can be tested before a nest of loops, does an inequality hold throughout
 * it? The values that the nest changes are eliminated one by one, the latest first, as in Fourier–Motzkin elimination.
 * Each gives way to whichever of its bounds is the worst for the inequality, and terms cancel as that goes on:
 *
 *     FOR K = 1 TO N                       J − I + M ≤ 17
 *       L = MIN(N, K + M)                  if L − I + M ≤ 17, since J ≤ L
 *       FOR I = K + 1 TO L                 if L − K − 1 + M ≤ 17, since I ≥ K + 1
 *         FOR J = K + 1 TO L               if 2·M − 1 ≤ 17, since L ≤ K + M
 *
 * Bounds come from the branches that lead to a block, the start and the test of a counter, the operands of a minimum or
 * a maximum, and ranges. Every step is a proof, so the condition is sufficient.
 *
 * It should also be nearly necessary, or a sound program would run its fallback. So a bound that may never be reached,
 * such as the limit of a loop that can leave early, is *loose*. It may serve in a proof that leaves nothing to test,
 * but not in a condition. Nor is there a condition if one of a value's bounds leads nowhere, since that may be the one
 * on which the program relies.
 */
import type { Block, Edge, Value } from '../../ir/ir.js';
import type { Loop, Loops } from '../../ir/loops.js';
import { constantSum, Inequalities, plus, type Sum, termSum } from './inequalities.js';
import type { Ranges } from './ranges.js';

/** A conjunction of clauses, each of which holds if any of its inequalities does. */
export type Condition = readonly (readonly Sum[])[];
const ALWAYS: Condition = [];
const NEVER: Condition = [[]];
export const isAlways = (condition: Condition | undefined): boolean => condition?.length === 0;
const isNever = (condition: Condition): boolean => condition.some((clause) => clause.length === 0);

/** The most eliminations that are tried for one inequality, and the most inequalities in its condition. */
const MAX_STEPS = 150;
const MAX_TESTS = 8;
/** The most inequalities that are remembered for a block, the nearest first. */
const MAX_FACTS = 16;

/** What an inequality may be proved from, and the loop before which a condition may be left. Without one, none may. */
interface Setting {
  readonly facts: readonly Sum[];
  readonly nest: Loop | undefined;
}

export class SymbolicBounds {
  readonly inequalities: Inequalities;
  /** The order in which values are defined. */
  private readonly positions = new Map<Value, number>();
  /** For each block, what the branches that lead to it show. */
  private readonly facts = new Map<Block, Sum[]>();
  private steps = 0;

  constructor(
    private readonly loops: Loops,
    private readonly ranges: Ranges,
  ) {
    this.inequalities = new Inequalities(ranges);
    for (const { params, instructions } of loops.graph.blocks)
      for (const values of [params, instructions])
        for (const value of values) this.positions.set(value, this.positions.size);
    const { graph } = loops;
    for (const block of graph.blocks) {
      const before = graph.immediateDominator(block);
      const isOnlyWay = graph.predecessors(block).filter((from) => !graph.dominates(block, from)).length === 1;
      const edge = isOnlyWay && before.end.edges.find(({ to }) => to === block);
      this.facts.set(block, edge ? this.along(before, edge) : this.knownIn(before));
    }
  }

  private knownIn = (block: Block): Sum[] => this.facts.get(block) ?? [];

  /** What is known on taking an edge of a block. `I <> N` shows that I < N, if I ≤ N can be proved. */
  private along(block: Block, edge: Edge): Sum[] {
    const { kind, value, edges } = block.end;
    const facts = this.knownIn(block);
    if (kind !== 'branch') return facts;
    const difference = this.inequalities.differenceIn(value as Value, edge === edges[0]);
    const shown = difference
      ? [difference, plus(constantSum(0), difference, -1)]
          .filter((sum) => isAlways(this.conditionFor([sum], block)))
          .map((sum) => plus(sum, constantSum(-1)))
      : this.inequalities.meaningOf(value as Value, edge === edges[0]);
    return shown ? [...shown, ...facts].slice(0, MAX_FACTS) : facts;
  }

  /** A condition, on values from outside `nest`, under which all the `goals` hold in `block`. */
  conditionFor(goals: readonly Sum[], block: Block, nest?: Loop): Condition | undefined {
    const found = this.all(goals, (goal) => {
      this.steps = 0;
      return this.prove(goal, { facts: this.knownIn(block), nest });
    });
    return found && !isNever(found) ? found : undefined;
  }

  /** The conjunction of conditions, without the clauses that others imply. */
  conjunction(conditions: Iterable<Condition>): Condition {
    const implies = (one: readonly Sum[], other: readonly Sum[]): boolean =>
      one.every((sum) => other.some((each) => this.implies(sum, each)));
    let clauses = ALWAYS;
    for (const clause of [...conditions].flat())
      if (!clauses.some((each) => implies(each, clause)))
        clauses = [...clauses.filter((each) => !implies(clause, each)), clause];
    return clauses;
  }

  private all<Item>(items: readonly Item[], conditionOf: (item: Item) => Condition | undefined): Condition | undefined {
    const conditions: Condition[] = [];
    for (const item of items) {
      const condition = conditionOf(item);
      if (!condition) return undefined;
      conditions.push(condition);
    }
    return this.conjunction(conditions);
  }

  private any(ways: (() => Condition | undefined)[]): Condition | undefined {
    let known: Condition | undefined = NEVER;
    for (const way of ways) {
      const other = way();
      if (isAlways(other)) return ALWAYS;
      known = other && known && this.conjunction(known.map((one) => other.map((clause) => this.either(one, clause))));
      if (known && known.flat().length > MAX_TESTS) known = undefined;
    }
    return known;
  }

  private either(one: readonly Sum[], other: readonly Sum[]): Sum[] {
    const kept = one.filter((sum) => !other.some((each) => this.implies(sum, each)));
    return [...kept, ...other.filter((sum) => !kept.some((each) => this.implies(sum, each)))];
  }

  private implies(one: Sum, other: Sum): boolean {
    return this.inequalities.rangeOf(plus(other, one, -1)).low >= 0;
  }

  private latestIn({ terms }: Sum): Value | undefined {
    let latest: Value | undefined;
    for (const term of terms.keys())
      if (!latest || (this.positions.get(term) as number) > (this.positions.get(latest) as number)) latest = term;
    return latest;
  }

  private prove(goal: Sum, setting: Setting): Condition | undefined {
    const { low, high } = this.inequalities.rangeOf(goal);
    if (low >= 0) return ALWAYS;
    if (high < 0) return NEVER;
    if (high === Infinity || this.steps++ > MAX_STEPS) return undefined;
    const term = this.latestIn(goal) as Value;
    const loose = { ...setting, nest: undefined };
    if (setting.nest?.isInvariant(term)) return isAlways(this.prove(goal, loose)) ? ALWAYS : [[goal]];

    const structure = this.byExtreme(goal, term) ?? this.byCounter(goal, term);
    const next = structure?.isTight ? setting : loose;
    const found = this.any([
      ...this.boundsOn(term, goal, setting.facts).map((fact) => () => this.prove(eliminate(goal, term, fact), next)),
      () => structure?.prove(next),
    ]);
    const end = this.ranges.of(term)[(goal.terms.get(term) as number) > 0 ? 'low' : 'high'];
    return isAlways(found) || isAlways(this.prove(substitute(goal, term, constantSum(end)), loose)) ? ALWAYS : found;
  }

  private onBackEdge(latch: Block, edge: Edge): Sum[] {
    const { kind, value, edges } = latch.end;
    const shown = kind === 'branch' && this.inequalities.meaningOf(value as Value, edge === edges[0]);
    return [...(shown || []), ...this.knownIn(latch)];
  }

  /** The facts that bound `term` by earlier values, on the side that `goal` needs. */
  private boundsOn(term: Value, goal: Sum, facts: readonly Sum[]): Sum[] {
    const factor = goal.terms.get(term) as number;
    return facts.filter((fact) => (fact.terms.get(term) ?? 0) * factor > 0 && this.latestIn(fact) === term);
  }

  /** A minimum is at most either of its operands, and at least what both are. A maximum is the reverse. */
  private byExtreme(goal: Sum, term: Value): Structure | undefined {
    const { inequalities } = this;
    const [test, ...others] = (term.op === 'select' && inequalities.meaningOf(term.args[0], true)) || [];
    if (!test || others.length > 0) return undefined;
    const choices = term.args.slice(1).map((arg) => inequalities.sumOf(arg));
    // The test may be strict or not, since it does not matter which of two equal operands is chosen.
    const choosesFirstIf = (sign: number): boolean => {
      const { terms, constant } = plus(test, plus(choices[0], choices[1], -1), -sign);
      return terms.size === 0 && (constant === 0 || constant === -1);
    };
    const sign = [1, -1].find(choosesFirstIf);
    if (!sign) return undefined;
    const prove = (setting: Setting): Condition | undefined => {
      const ways = choices.map((choice) => () => this.prove(substitute(goal, term, choice), setting));
      return sign * (goal.terms.get(term) as number) > 0 ? this.any(ways) : this.all(ways, (way) => way());
    };
    return { isTight: true, prove };
  }

  /**
   * Induction on a loop's iterations. The goal must hold for the first value of the counter. Each back edge must then
   * either move the counter the safe way, or have tested its next value.
   */
  private byCounter(goal: Sum, counter: Value): Structure | undefined {
    const { inequalities, loops } = this;
    const loop = loops.of(counter.block as Block);
    const at = loop?.header.params.indexOf(counter) ?? -1;
    if (!loop || at < 0) return undefined;
    const isSteady = ({ terms }: Sum): boolean =>
      [...terms.keys()].every((term) => term === counter || loop.isInvariant(term));
    const edges = loop.latches.flatMap((latch) =>
      latch.end.edges.flatMap((edge) =>
        edge.to === loop.header
          ? { latch, edge, step: plus(inequalities.sumOf(edge.args[at]), termSum(counter), -1) }
          : [],
      ),
    );
    if (!isSteady(goal) || edges.some(({ step }) => step.terms.has(counter))) return undefined;
    const factor = goal.terms.get(counter) as number;
    const unsafe = edges.filter(({ step }) => !(inequalities.rangeOf(plus(constantSum(0), step, factor)).low >= 0));
    const preheader = loops.preheader(loop);
    const start = inequalities.sumOf(preheader.end.edges[0].args[at]);
    const onEntry = { facts: this.knownIn(preheader), nest: undefined };

    const prove = (setting: Setting): Condition | undefined => {
      // A test that the first value would also have passed covers that value too.
      let coversStart = unsafe.length > 0;
      const later = this.all(unsafe, ({ latch, edge, step }) => {
        const tests = this.boundsOn(counter, goal, this.onBackEdge(latch, edge))
          .map((fact) => substitute(fact, counter, plus(termSum(counter), step, -1)))
          .filter(isSteady);
        coversStart &&= tests.every((test) => isAlways(this.prove(substitute(test, counter, start), onEntry)));
        return this.any(tests.map((test) => () => this.prove(eliminate(goal, counter, test), setting)));
      });
      if (coversStart || !later || isNever(later)) return later;
      return this.all([later, this.prove(substitute(goal, counter, start), setting)], (each) => each);
    };
    const reachesLimit = (): boolean =>
      loop.exitEdges().length === 1 &&
      edges.every(({ step }) => step.terms.size === 0 && Math.abs(step.constant) === 1);
    return { isTight: unsafe.length === 0 || reachesLimit(), prove };
  }
}

/** A way to eliminate a term by how it is defined. */
interface Structure {
  readonly isTight: boolean;
  prove(setting: Setting): Condition | undefined;
}

const substitute = (sum: Sum, term: Value, value: Sum): Sum =>
  plus(sum, plus(value, termSum(term), -1), sum.terms.get(term));

/** An inequality without `term` that, with `fact`, implies `goal`. The term's factors in the two have the same sign. */
function eliminate(goal: Sum, term: Value, fact: Sum): Sum {
  const [inGoal, inFact] = [goal, fact].map(({ terms }) => Math.abs(terms.get(term) as number));
  return plus(plus(constantSum(0), goal, inFact), fact, -inGoal);
}
