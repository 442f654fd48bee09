/**
 * Static frequency estimation. A large program takes seconds to optimize, and most of it runs a few times for each
 * reply that its user types. This finds those statements, which are *cold*:
 *
 *     10 CLEAR: DIM A(50): INPUT N                   ' once a reply
 *     20 FOR I = 1 TO N: A(I) = I: NEXT              ' at most 51 times a reply, or the subscript would fail
 *     30 FOR I = 1 TO N: S = S + 1 / I: NEXT         ' hot, since nothing bounds it
 *     40 GOTO 10
 *
 * A statement's frequency is the product of the iterations of the FOR loops around it and of the calls of its
 * subroutine. On any other cycle it is infinite, unless that passes an INPUT from the keyboard, a CLEAR or a RUN.
 *
 * The answer is a guess. A wrong one costs time, and never changes a result.
 */
import { stronglyConnectedComponents } from '../../../../analysis/cycles.js';
import { addTo } from '../../../../ir/graph.js';
import { constantOf, type Element, type Expression, termsOf } from '../../shared/syntax/tree.js';
import { stemOf } from '../../shared/syntax/types.js';
import { emptiesStack, type Statement } from '../syntax/tree.js';
import type { ControlFlowGraph } from './flow.js';
import { reachedFrom, reversed } from './graph.js';
import type { Subroutines } from './subroutines.js';

/** A program with fewer statements is soon compiled, and so has no cold ones. */
export const LARGE_PROGRAM = 1000;
/** Running a statement this often unoptimized takes about a hundredth of the time that optimizing its loop would. */
const MAX_COLD_FREQUENCY = 20_000;
/**
 * The counts that are assumed for computed bounds. One pass over an array is cold, since memory limits its size, but
 * two nested passes over a vector are hot, and so are three over a matrix.
 */
const ASSUMED_COUNTS = { vector: 5000, matrix: 140 };
const IMPLICIT_COUNT = 11;

export function coldStatements(flow: ControlFlowGraph, subroutines: Subroutines): Set<number> {
  const { statements } = flow.listing;
  if (statements.length < LARGE_PROGRAM) return new Set();
  const successors = flow.successors.map((next, index) => [...next, ...(subroutines.returnTargets.get(index) ?? [])]);
  const predecessors = reversed(successors.map((next, index) => [...next, ...flow.calleesOf(index)]));
  const frequencies = estimateFrequencies(flow, successors, boundedLoops(flow, predecessors));
  const hot = new Set([...statements.keys()].filter((index) => frequencies[index] > MAX_COLD_FREQUENCY));

  // A nest is optimized as a whole, with its parts that lie elsewhere in the text and the subroutines that it calls.
  const before = (index: number): number[] => (emptiesStack(statements[index]) ? [] : predecessors[index]);
  const inNests = new Set<number>();
  for (let start = 0; start < statements.length; start++) {
    const end = flow.pairing.partners.get(start) ?? -1;
    if (end < start) continue;
    const body = Array.from({ length: end - start }, (_, at) => start + 1 + at);
    const onward = (index: number): number[] => (index === start || inNests.has(index) ? [] : before(index));
    if (body.some((index) => hot.has(index))) for (const index of reachedFrom(body, onward)) inNests.add(index);
    start = end;
  }
  for (const index of inNests) hot.add(index);
  const returns = [...statements.keys()].filter((index) => statements[index].kind === 'return');
  const returning = reachedFrom(returns, before);
  const called = reachedFrom(
    [...hot].flatMap((index) => flow.calleesOf(index)),
    (index) => [...successors[index].filter((next) => returning.has(next)), ...flow.calleesOf(index)],
  );
  return new Set([...statements.keys()].filter((index) => !hot.has(index) && !called.has(index)));
}

const startsAfresh = (statement: Statement): boolean =>
  emptiesStack(statement) || (statement.kind === 'input' && !statement.file);

/** How often each statement may run for each reply. `bounded` has the most iterations of each FOR that has a bound. */
function estimateFrequencies(flow: ControlFlowGraph, successors: number[][], bounded: Map<number, number>): number[] {
  const { statements } = flow.listing;
  const { partners } = flow.pairing;
  const iterations = statements.map(() => 1);
  for (const [start, count] of bounded)
    for (let index = partners.get(start) as number; index > start; index--) iterations[index] *= count;
  const following = statements.map((statement, index) => {
    if (startsAfresh(statement)) return [];
    return statement.kind === 'next' && bounded.has(partners.get(index) ?? -1) ? [index + 1] : successors[index];
  });
  const edgesOf = (index: number): number[] => [...following[index], ...flow.calleesOf(index)];

  // How often the code around each statement is entered. Callers come before their callees.
  const entries = statements.map(() => 0);
  const frequencies = statements.map(() => 0);
  for (const members of stronglyConnectedComponents(new Set(statements.keys()), edgesOf).reverse()) {
    const component = new Set(members);
    const leadsBack = (targets: number[]): boolean => targets.some((index) => component.has(index));
    const isRecursive = members.some((index) => leadsBack(flow.calleesOf(index)));
    const count = isRecursive ? Infinity : members.reduce((most, index) => Math.max(most, entries[index]), 1);
    for (const index of members) {
      frequencies[index] = leadsBack(edgesOf(index)) ? Infinity : count * iterations[index];
      for (const next of following[index]) entries[next] = Math.max(entries[next], count);
      for (const callee of flow.calleesOf(index)) entries[callee] += frequencies[index];
    }
  }
  return frequencies;
}

/** The FORs whose loops are entered only at the top and have a bound, with the most iterations that each makes. */
function boundedLoops(flow: ControlFlowGraph, predecessors: number[][]): Map<number, number> {
  const { listing, pairing, successors } = flow;
  const { statements } = listing;
  const dimensions = new Map<string, Element[]>();
  for (const { arrays } of listing.all('dim')) for (const array of arrays) addTo(dimensions, stemOf(array.name), array);
  const countOf = ({ name }: Element, axis: number): number =>
    (dimensions.get(stemOf(name)) ?? []).reduce(
      (most, array) => Math.max(most, countAlong(array, axis)),
      IMPLICIT_COUNT,
    );

  const boundOf = ({ variable, start: first, limit, step }: Statement<'for'>, start: number, end: number): number => {
    const isCounter = (each: Expression): boolean => each.kind === 'variable' && each.name === variable.name;
    const stride = step ? Math.abs(constantOf(step) ?? 0) : 1;
    let span = Math.abs((constantOf(limit) ?? Infinity) - (constantOf(first) ?? -Infinity)) + 1;
    // A subscript bounds the counter only if no jump can skip it.
    for (let index = start + 1, skippedUntil = 0; index <= end; index++) {
      const statement = statements[index];
      if (predecessors[index].some((from) => from < start || from > end)) return Infinity;
      if (statement.kind === 'let' && isCounter(statement.target)) return Infinity;
      for (const use of index < skippedUntil ? [] : statement.uses) {
        if (use.kind !== 'element') continue;
        const axis = use.subscripts.findIndex((subscript) => termsOf(subscript).some(isCounter));
        if (axis >= 0) span = Math.min(span, countOf(use, axis));
      }
      if (statement.kind !== 'for')
        skippedUntil = Math.max(skippedUntil, ...successors[index].filter((next) => next <= end));
    }
    return span / stride;
  };
  const bounded = new Map<number, number>();
  statements.forEach((statement, start) => {
    const end = pairing.partners.get(start);
    const bound = statement.kind === 'for' && end !== undefined ? boundOf(statement, start, end) : Infinity;
    if (bound < Infinity) bounded.set(start, Math.max(1, bound));
  });
  return bounded;
}

/** The count along an axis of an array in a DIM. */
function countAlong({ subscripts }: Element, axis: number): number {
  const bound = constantOf(subscripts[axis]);
  if (bound !== undefined) return bound + 1;
  const computed = subscripts.filter((each) => constantOf(each) === undefined);
  return computed.length > 1 ? ASSUMED_COUNTS.matrix : ASSUMED_COUNTS.vector;
}
