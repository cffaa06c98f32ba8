/**
 * The groups of nodes that all reach each other, by Tarjan's method and with no recursion. A group
 * begins with the node at which a depth-first walk enters it.
 */
export function stronglyConnected<Node>(
  nodes: Iterable<Node>,
  next: (node: Node) => Iterable<Node>,
): Node[][] {
  const groups: Node[][] = [];
  /** Each visited node's place in `open`, or `Infinity` once its group is complete. */
  const places = new Map<Node, number>();
  const open: Node[] = [];
  const walk: { place: number; lowest: number; rest: Iterator<Node> }[] = [];
  const visit = (node: Node): void => {
    const place = open.push(node) - 1;
    places.set(node, place);
    walk.push({ place, lowest: place, rest: next(node)[Symbol.iterator]() });
  };
  for (const root of nodes) {
    if (!places.has(root)) visit(root);
    for (let top; (top = walk.at(-1));) {
      const step = top.rest.next();
      if (!step.done) {
        if (places.has(step.value)) top.lowest = Math.min(top.lowest, places.get(step.value)!);
        else visit(step.value);
        continue;
      }
      walk.pop();
      if (top.lowest < top.place) {
        walk.at(-1)!.lowest = Math.min(walk.at(-1)!.lowest, top.lowest);
      } else {
        groups.push(open.splice(top.place));
        for (const member of groups.at(-1)!) places.set(member, Infinity);
      }
    }
  }
  return groups;
}
