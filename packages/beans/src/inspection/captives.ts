import { captured } from '../engine/scoped.js';
import { isManaged } from '../lifetime/scopes/request-scope.js';
import type { BeansError } from '../model/errors/errors.js';
import { Site } from '../runtime/site.js';
import type { BeanNode, Link } from './nodes.js';

/** Knows which beans a singleton must not hold: a request's, and the prototypes that hold those. */
export class Captives {
  /** For each of them, its next link on the way to the request's bean. That bean has none. */
  readonly #onward = new Map<BeanNode, Link | undefined>();

  constructor(nodes: readonly BeanNode[]) {
    const holders = new Map<BeanNode, [BeanNode, Link][]>();
    for (const node of nodes) {
      const scope = node.record.container.settings.scopes.get(node.plan.scope);
      if (scope && isManaged(scope) && !node.owner) this.#onward.set(node, undefined);
      if (node.plan.scope !== 'prototype') continue;
      for (const link of node.links.filter((link) => link.isEager)) {
        if (!holders.has(link.target)) holders.set(link.target, []);
        holders.get(link.target)!.push([node, link]);
      }
    }
    for (const held of this.#onward.keys()) {
      for (const [holder, link] of holders.get(held) ?? []) {
        if (!this.#onward.has(holder)) this.#onward.set(holder, link);
      }
    }
  }

  has(node: BeanNode): boolean {
    return this.#onward.has(node);
  }

  /** The error of a singleton's creation that asks for one of them. */
  errorOf(singleton: Site, wanted: BeanNode): BeansError {
    let [site, node] = [singleton, wanted];
    for (let link; (link = this.#onward.get(node)); node = link.target) {
      site = new Site(node.plan, site);
      site.resolving(link.point);
    }
    return site.explain(captured(singleton.record.name, node.name, node.plan.scope));
  }
}
