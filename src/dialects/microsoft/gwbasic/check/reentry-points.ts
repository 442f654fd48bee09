/**
 * Finds the statements at which the unoptimized copy that ON ERROR adds hands back to the main function. Each is
 * another entry to that function, so they avoid the inside of a FOR or WHILE loop, which one would make irreducible.
 */
import { cyclesAmong } from '../../../../analysis/cycles.js';
import type { CheckedProgram } from './program.js';

/**
 * The heads of the outermost loops, apart from those that are `leftToCopy`. A RETURN is excluded too, since the main
 * function might hand it straight back.
 */
export function reentryPoints(program: CheckedProgram, leftToCopy: ReadonlySet<number>): Set<number> {
  const { statements } = program.listing;
  const mayEnter = (index: number): boolean => statements[index].kind !== 'return' && !leftToCopy.has(index);
  const heads = new Set(outermostLoopHeads(program).filter(mayEnter));
  if (leftToCopy.size === 0) return heads;

  // A run with no error passes through the copy too, so it must also get back for a recursion or any other cycle.
  const { flow, subroutines } = program;
  const edgesOf = (index: number): number[] => [
    ...flow.successors[index],
    ...flow.calleesOf(index),
    ...(subroutines.returnTargets.get(index) ?? []),
  ];
  const candidates = [...statements.keys()].filter(mayEnter);
  for (const cycle of cyclesAmong(candidates, edgesOf))
    if (!cycle.some((index) => heads.has(index))) heads.add(cycle.reduce((a, b) => Math.min(a, b)));
  // A recursion may pass by the loops that it contains.
  const others = candidates.filter((index) => !heads.has(index));
  for (const cycle of cyclesAmong(others, edgesOf)) {
    const callee = cycle.flatMap((index) => flow.calleesOf(index)).find((index) => cycle.includes(index));
    if (callee !== undefined) heads.add(callee);
  }
  return heads;
}

function outermostLoopHeads({ listing, flow }: CheckedProgram): number[] {
  const heads: number[] = [];
  const isOutermost: boolean[] = [];
  let end = -1;
  listing.statements.forEach(({ kind }, index) => {
    isOutermost[index] = index > end;
    const partner = flow.pairing.partners.get(index) ?? -1;
    if (index > end && partner > index) heads.push(kind === 'for' ? index + 1 : index);
    end = Math.max(end, partner);
    for (const target of kind === 'goto' || kind === 'on' ? flow.successors[index] : [])
      if (target <= index && isOutermost[target]) heads.push(target);
  });
  return heads;
}
