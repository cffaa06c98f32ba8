import { stronglyConnected } from '../registry/components.js';
import type { BeanNode } from './nodes.js';

/** Beans that all need each other in order to be made. */
export type Component = readonly BeanNode[];

/** The component of each bean that is on a cycle. */
export function findComponents(nodes: readonly BeanNode[]): Map<BeanNode, Component> {
  const needs = (node: BeanNode): BeanNode[] =>
    node.links.filter((link) => link.isEager).map((it) => it.target);
  const components = new Map<BeanNode, Component>();
  for (const group of stronglyConnected(nodes, needs)) {
    if (group.length === 1 && !needs(group[0]!).includes(group[0]!)) continue;
    for (const node of group) components.set(node, group);
  }
  return components;
}
