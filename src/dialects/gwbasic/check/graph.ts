/** All that `step` leads to from the `starts`, and those themselves. */
export function reachedFrom(starts: Iterable<number>, step: (index: number) => Iterable<number>): Set<number> {
  const reached = new Set(starts);
  for (const index of reached) for (const next of step(index)) reached.add(next);
  return reached;
}

export function reversed(successors: readonly (readonly number[])[]): number[][] {
  const predecessors = successors.map((): number[] => []);
  successors.forEach((targets, from) => targets.forEach((to) => predecessors[to].push(from)));
  return predecessors;
}
