import { constantOf, type Expression } from '../syntax/tree.js';
import type { Flow } from './flow.js';
import { reachedFrom, reversed } from './graph.js';
import type { Subroutines } from './subroutines.js';

/**
 * The FORs and WHILEs whose loops must be kept on a stack at run time, as the original keeps all. Any other is plain: on
 * every path to its end it is active, with the limit and step that its own start last gave it.
 *
 * Errors are left out of this. A program that traps them gives each plain loop a flag instead.
 */
export function stackedLoops(flow: Flow, subroutines: Subroutines): Set<number> {
  const { statements } = flow.listing;
  const { partners } = flow.pairing;
  const predecessors = reversed(
    flow.successors.map((next, index) => [...next, ...(subroutines.escapes.get(index) ?? [])]),
  );
  const isStart = (index: number): boolean => statements[index].kind === 'for' || statements[index].kind === 'while';
  const isEnd = (index: number): boolean => statements[index].kind === 'next' || statements[index].kind === 'wend';
  const starts = [...statements.keys()].filter(isStart);
  const entries = new Set([...flow.entries, ...subroutines.bits.keys()]);
  const mayRunAgain = reentrance(flow, subroutines, predecessors);

  const stacked = new Set([...starts.filter((start) => !partners.has(start)), ...[...flow.strays.values()].flat()]);
  const inner = new Map<number, number[]>();
  for (const start of starts.filter((each) => partners.has(each))) {
    const end = partners.get(start) as number;
    const isOutside = (index: number): boolean =>
      index === end + 1 || entries.has(index) || statements[index].kind === 'run' || statements[index].kind === 'clear';
    // All that can run between the start and the end.
    const region = new Set([end]);
    let isPlain = true;
    for (const index of region) {
      if (!(isPlain = !isOutside(index))) break;
      for (const before of predecessors[index]) if (before !== start) region.add(before);
    }
    const members = isPlain ? [...region] : [];
    const endsOuterLoop = (index: number): boolean =>
      index !== end && isEnd(index) && !region.has(partners.get(index) ?? -1);
    if (!isPlain || members.some(endsOuterLoop) || mayRunAgain(start, members)) stacked.add(start);
    else if (statements[end].kind === 'next' && !statements[end].variable)
      for (const open of leftOpen(flow, predecessors, start)) stacked.add(open);
    inner.set(start, members.filter(isStart));
  }
  // The end of a loop drops those that were opened inside it.
  for (let count = 0; count < stacked.size;) {
    count = stacked.size;
    for (const [start, loops] of inner) if (loops.some((each) => stacked.has(each))) stacked.add(start);
  }
  return stacked;
}

/** The FORs that may have been left by a jump, and so lie above this one when its bare NEXT looks at the top. */
function leftOpen(flow: Flow, predecessors: number[][], start: number): number[] {
  const { statements } = flow.listing;
  const { partners } = flow.pairing;
  const open: number[] = [];
  reachedFrom([partners.get(start) as number], (index) =>
    predecessors[index].flatMap((before) => {
      const { kind } = statements[before];
      const loop = kind === 'next' ? partners.get(before) : before;
      if (loop === start || loop === undefined) return [];
      if (statements[loop].kind === 'for' && index === loop + 1) open.push(loop);
      return loop;
    }),
  );
  return open;
}

/** Whatever the counter's type, such a limit or step is written into the NEXT, and is kept nowhere. */
function isSmallInteger(expression: Expression): boolean {
  const number = constantOf(expression) ?? NaN;
  return Number.isInteger(number) && Math.abs(number) < 2 ** 15;
}

/** Gives a test of whether a loop can be started anew, by a call in its `region` or by a handler, and then go on. */
function reentrance(flow: Flow, subroutines: Subroutines, predecessors: number[][]) {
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

  return (start: number, region: number[]): boolean => {
    const loop = statements[start];
    const isFixed = loop.kind !== 'for' || [loop.limit, loop.step ?? loop.limit].every(isSmallInteger);
    if (!returning.has(start) || (isFixed && flow.handlers.length === 0)) return false;
    return (owners[start] & (byHandlers | reachedBy(region))) !== 0n;
  };
}
