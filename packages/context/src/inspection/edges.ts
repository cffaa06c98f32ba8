import type { BeanNode, Graph } from '@vernal/beans/internal';
import type { EdgeDescription } from './types.js';

/** The edges that the plans show, corrected by those that the container has recorded. */
export function describeEdges(
  graph: Graph,
  names: ReadonlyMap<BeanNode, string>,
): EdgeDescription[] {
  const { container } = graph;
  const nodes = new Map(Array.from(names.keys(), (node) => [node.history, node]));
  const edges: EdgeDescription[] = [];
  for (const [node, from] of names) {
    if (node.record.container !== container) continue;
    // The container records `&name`, and an ancestor's bean, on a record that only has edges.
    const recorded = new Set(
      Array.from(
        node.history.dependencies,
        (record) => nodes.get(record) ?? nodes.get(container.find(record.name)?.record ?? record),
      ),
    );
    const links = node.links.filter((link) => !isOutdated(link, node) || recorded.has(link.target));
    const seen = new Set<string>();
    for (const { target, injectionPoint, phase, deferral } of links) {
      const to = names.get(target)!;
      const edge = { from, to, kind: deferral ?? phase, injectionPoint };
      if (seen.size < seen.add(`${edge.kind} ${injectionPoint} ${to}`).size) edges.push(edge);
      recorded.delete(target);
    }
    for (const target of recorded) {
      if (target) edges.push({ from, to: names.get(target)!, kind: 'dynamic' });
    }
  }
  return edges;
}

/** A search may now find a bean that was not there when the holder was made. */
function isOutdated(link: BeanNode['links'][number], holder: BeanNode): boolean {
  return link.isSearched && link.isEager && holder.record.exists;
}
