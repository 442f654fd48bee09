/** Every node that can be reached from the `starts` by `step`, including the starts themselves. */
export function reachedFrom<T>(starts: Iterable<T>, step: (from: T) => Iterable<T>): Set<T> {
  const reached = new Set(starts);
  for (const from of reached) for (const next of step(from)) reached.add(next);
  return reached;
}

export function reversed(successors: readonly (readonly number[])[]): number[][] {
  const predecessors = successors.map((): number[] => []);
  successors.forEach((targets, from) => targets.forEach((to) => predecessors[to].push(from)));
  return predecessors;
}
