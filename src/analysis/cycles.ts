/**
 * Strongly connected components: which nodes of a graph lie on a cycle together? The call graph finds recursion with
 * them, and `irreducible-loops` finds the loops that have several entries.
 */
interface Visit {
  readonly index: number;
  /** The least index of an open node that can be reached from this one. */
  low: number;
  /** Whether the node has yet to be put in a component. */
  isOpen: boolean;
}

/**
 * Tarjan's algorithm, with an explicit stack, since a path may be as long as the program. Edges that leave `nodes` are
 * ignored. A node that is on no cycle is a component by itself.
 */
export function stronglyConnectedComponents<Node>(
  nodes: ReadonlySet<Node>,
  successorsOf: (node: Node) => readonly Node[],
): Node[][] {
  const components: Node[][] = [];
  const visits = new Map<Node, Visit>();
  const open: Node[] = [];
  const path: { node: Node; successors: readonly Node[]; next: number; visit: Visit }[] = [];
  const enter = (node: Node): void => {
    const visit = { index: visits.size, low: visits.size, isOpen: true };
    visits.set(node, visit);
    open.push(node);
    path.push({ node, successors: successorsOf(node), next: 0, visit });
  };
  for (const root of nodes) {
    if (!visits.has(root)) enter(root);
    while (path.length > 0) {
      const top = path[path.length - 1];
      if (top.next < top.successors.length) {
        const to = top.successors[top.next++];
        const seen = visits.get(to);
        if (seen?.isOpen) top.visit.low = Math.min(top.visit.low, seen.index);
        else if (!seen && nodes.has(to)) enter(to);
        continue;
      }
      path.pop();
      const parent = path.at(-1);
      if (parent) parent.visit.low = Math.min(parent.visit.low, top.visit.low);
      if (top.visit.low < top.visit.index) continue;
      const component = open.splice(open.lastIndexOf(top.node));
      for (const node of component) (visits.get(node) as Visit).isOpen = false;
      components.push(component);
    }
  }
  return components;
}

/** The components that have a cycle. */
export function cyclesAmong<Node>(nodes: Iterable<Node>, successorsOf: (node: Node) => readonly Node[]): Node[][] {
  return stronglyConnectedComponents(new Set(nodes), successorsOf).filter(
    ([first, ...others]) => others.length > 0 || successorsOf(first).includes(first),
  );
}
