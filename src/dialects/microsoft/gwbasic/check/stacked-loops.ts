/**
 * Finds the FOR and WHILE loops that need the run-time stack (`lower/loop-stack.ts`), on which the original keeps all.
 *
 * Any other loop is static: on every path to its NEXT or WEND it is active, with the limit and step that its own start
 * last gave it. A static loop is lowered as in any other language. A loop is stacked if:
 *
 * - it has no partner in the text, or a stray NEXT may continue it;
 * - its end can be reached without passing its start, or after a CLEAR or the end of a loop around it;
 * - a recursive GOSUB or a handler may start it again while it is active, and so overwrite its state;
 * - its NEXT has no variable and may find another FOR on top, in which case that FOR is stacked too;
 * - ending or restarting it must drop a stacked loop that was opened later.
 *
 * Jumps by RESUME are left out of this. A program that traps errors gives each static loop an "active" flag instead.
 */
import { constantOf, type Expression } from '../../shared/syntax/tree.js';
import { emptiesStack } from '../syntax/tree.js';
import type { ControlFlowGraph } from './flow.js';
import { reachedFrom, reversed } from './graph.js';
import type { Subroutines } from './subroutines.js';

/** The indices of the FOR and WHILE statements of the stacked loops. */
export function stackedLoops(flow: ControlFlowGraph, subroutines: Subroutines): Set<number> {
  const { statements } = flow.listing;
  const { partners } = flow.pairing;
  const successors = flow.successors.map((next, index) => [...next, ...(subroutines.returnTargets.get(index) ?? [])]);
  const predecessors = reversed(successors);
  const isStart = (index: number): boolean => statements[index].kind === 'for' || statements[index].kind === 'while';
  const isEnd = (index: number): boolean => statements[index].kind === 'next' || statements[index].kind === 'wend';
  const starts = [...statements.keys()].filter(isStart);
  const entries = new Set([...flow.entries, ...subroutines.bits.keys()]);
  const mayRunAgain = reentrance(flow, subroutines, predecessors);

  const stacked = new Set([...starts.filter((start) => !partners.has(start)), ...[...flow.strayNexts.values()].flat()]);
  /** For the start of each loop that is sure to be active at its end, the statements that can run between the two. */
  const bodies = new Map<number, Set<number>>();
  for (const start of starts.filter((each) => partners.has(each))) {
    const end = partners.get(start) as number;
    const isOutside = (index: number): boolean =>
      index === end + 1 || entries.has(index) || emptiesStack(statements[index]);
    const body = new Set([end]);
    let isSingleEntry = true;
    for (const index of body) {
      if (!(isSingleEntry = !isOutside(index))) break;
      for (const before of predecessors[index]) if (before !== start) body.add(before);
    }
    const endsOuterLoop = (index: number): boolean =>
      index !== end && isEnd(index) && !body.has(partners.get(index) ?? -1);
    if (isSingleEntry && ![...body].some(endsOuterLoop)) bodies.set(start, body);
    if (!bodies.has(start) || mayRunAgain(start, [...body])) stacked.add(start);
  }

  // A loop that a jump has left stays active until it starts again, or until the end of a loop around it drops it.
  const whileActive = (start: number): Set<number> =>
    reachedFrom([start + 1], (index) => {
      const partner = isEnd(index) ? (partners.get(index) ?? -1) : -1;
      const isOver = index === start || partner === start || bodies.get(partner)?.has(start);
      return isOver || emptiesStack(statements[index]) ? [] : successors[index];
    });
  const activeRanges = new Map(starts.map((start) => [start, whileActive(start)]));
  /** If the first loop of a pair is stacked, the second must be too. */
  const implications: [number, number][] = [];
  for (const [outer, range] of activeRanges) {
    const end = statements[partners.get(outer) ?? outer];
    for (const inner of [...range].filter((index) => index !== outer && isStart(index))) {
      // A bare NEXT fails if it finds another FOR on top.
      if (
        end.kind === 'next' &&
        !end.variable &&
        statements[inner].kind === 'for' &&
        activeRanges.get(inner)?.has(partners.get(outer) as number)
      )
        stacked.add(inner).add(outer);
      // Ending a loop, or starting it again, drops those that were opened since.
      if (bodies.get(outer)?.has(inner) || activeRanges.get(inner)?.has(outer)) implications.push([inner, outer]);
    }
  }
  for (let count = 0; count < stacked.size;) {
    count = stacked.size;
    for (const [inner, outer] of implications) if (stacked.has(inner)) stacked.add(outer);
  }
  return stacked;
}

/**
 * The statements at which one of the loops that start at `starts` may have been opened since the last pending GOSUB.
 */
export function insideLoops(
  flow: ControlFlowGraph,
  subroutines: Subroutines,
  starts: ReadonlySet<number>,
): Set<number> {
  const { listing, handlers } = flow;
  const following = (index: number): number[] => [
    ...flow.successors[index],
    ...(subroutines.returnTargets.get(index) ?? []),
    ...(handlers.length > 0 ? [listing.retry(index), listing.afterError(index)] : []),
  ];
  const inside = reachedFrom(starts, following);
  // A RESUME can carry a loop to any statement, and an error can carry one to a handler.
  if ([...inside].some((index) => listing.statements[index].kind === 'resume'))
    return new Set(listing.statements.keys());
  if (starts.size === 0 || handlers.length === 0) return inside;
  const leaving = listing.all('return').flatMap((each) => flow.linesOf(each));
  return reachedFrom([...inside, ...handlers, ...leaving], following);
}

/** Whatever the counter's type, such a limit or step becomes a constant in the NEXT, so nothing can overwrite it. */
function isSmallInteger(expression: Expression): boolean {
  const number = constantOf(expression) ?? NaN;
  return Number.isInteger(number) && Math.abs(number) < 2 ** 15;
}

/**
 * Makes a test of whether a call in a loop's `body`, or a handler, can start the loop again and then come back to it.
 */
function reentrance(flow: ControlFlowGraph, subroutines: Subroutines, predecessors: number[][]) {
  const { statements } = flow.listing;
  const { owners, calls } = subroutines;
  const leadingTo = (kind: 'return' | 'resume'): Set<number> =>
    reachedFrom(
      [...statements.keys()].filter((index) => statements[index].kind === kind),
      (index) => predecessors[index],
    );
  const [returning, resuming] = [leadingTo('return'), leadingTo('resume')];
  const nested = calls.filter((call) => returning.has(call)).map((call) => [owners[call], subroutines.calledBy(call)]);
  const reachedBy = (indices: number[]): bigint => {
    let reached = indices.reduce((all, index) => all | subroutines.calledBy(index), 0n);
    for (let before = 0n; before !== reached;) {
      before = reached;
      for (const [callers, called] of nested) if (callers & reached) reached |= called;
    }
    return reached;
  };
  const handling = reachedFrom(flow.handlers, (index) =>
    statements[index].kind === 'resume' ? [] : flow.successors[index],
  );
  const byHandlers = reachedBy([...handling].filter((index) => resuming.has(index)));

  return (start: number, body: number[]): boolean => {
    const loop = statements[start];
    const isFixed = loop.kind !== 'for' || [loop.limit, loop.step ?? loop.limit].every(isSmallInteger);
    if (!returning.has(start) || (isFixed && flow.handlers.length === 0)) return false;
    return (owners[start] & (byHandlers | reachedBy(body))) !== 0n;
  };
}
