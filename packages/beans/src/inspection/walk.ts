// Follows links as creation would, since whether a cycle resolves depends on where it is entered.
// It keeps only what decides that: which beans are under way, and which have an instance to lend.

import { dependsOnCycle } from '../engine/depends-on.js';
import { Site, unresolvableCycle } from '../runtime/site.js';
import type { Component } from './components.js';
import { Link, type BeanNode, type Fault } from './nodes.js';

/** Is told what a walk meets. `site` is the creation in which that would happen. */
export interface Observer {
  /** Whether the walk is to follow a link. */
  follows(link: Link, site: Site): boolean;
  entered?(node: BeanNode): void;
  faulted?(fault: Fault, site: Site, node: BeanNode): void;
  lent?(node: BeanNode, site: Site): void;
  /** A request for `node` cannot be met. The walk goes on as if it had been. */
  stuck(node: BeanNode, thrown: () => unknown, site: Site): void;
}

interface Visit {
  readonly node: BeanNode;
  readonly site: Site;
  /** The visit's own until it has got past `dependsOn`. Then it is the bean's, or it ends. */
  isClaimed: boolean;
  next: number;
  /** Whether a cycle that comes back to the bean gets an early reference. */
  isExposed?: boolean;
  /** The target of the link that is being followed. */
  awaited?: BeanNode;
}

/** One history of requests. A bean that it has finished is not gone through again. */
export class Walk {
  readonly #components: ReadonlyMap<BeanNode, Component>;
  readonly #observer: Observer;
  readonly #stack: Visit[] = [];
  readonly #underWay = new Map<BeanNode, Visit>();
  readonly #finished = new Set<BeanNode>();
  /** The edges that the container would have recorded by now, within components. */
  readonly #dependents = new Map<BeanNode, Set<BeanNode>>();
  readonly #holders = new Set<BeanNode>();

  constructor(components: ReadonlyMap<BeanNode, Component>, observer: Observer) {
    this.#components = components;
    this.#observer = observer;
  }

  hasFinished(node: BeanNode): boolean {
    return this.#finished.has(node);
  }

  request(root: BeanNode): void {
    this.#obtain(root, undefined);
    for (let visit; (visit = this.#stack.at(-1));) this.#advance(visit);
  }

  #advance(visit: Visit): void {
    const { node, site } = visit;
    if (visit.awaited) this.#record(node, visit.awaited);
    visit.awaited = undefined;
    site.resolving(undefined);
    const step = node.steps[visit.next++];
    const isBefore = step?.point?.label === 'dependsOn';
    if (!isBefore && !visit.isClaimed && !this.#claim(visit)) return void this.#stack.pop();
    if (!step) return this.#finish(node);
    site.resolving(step.point);
    if (!(step instanceof Link)) return this.#observer.faulted?.(step, site, node);
    if (step.phase === 'property') visit.isExposed = this.#canExpose(node);
    if (step.isEager && this.#observer.follows(step, site)) this.#follow(visit, step);
  }

  #follow(visit: Visit, link: Link): void {
    const { node, site } = visit;
    const { target, phase } = link;
    if (this.#refusesOrder(node, link, site)) return;
    // These two kinds of edge are recorded beforehand, and the others once the bean is there.
    if (phase === 'dependsOn' || target.owner) this.#record(node, target);
    else visit.awaited = target;
    this.#obtain(target, site);
  }

  #obtain(node: BeanNode, requester: Site | undefined): void {
    const { site: earlier, isExposed } = this.#underWay.get(node) ?? {};
    if (isExposed) return this.#observer.lent?.(node, requester!);
    // A singleton that is under way goes through its `dependsOn` again before it is refused.
    if (earlier && !(node.plan.isSingleton && node.plan.definition.dependsOn)) {
      return this.#refuse(node, earlier, requester!);
    }
    const site = new Site(node.plan, requester);
    if (!this.#finished.has(node)) this.#stack.push({ node, site, isClaimed: false, next: 0 });
    else if (!node.plan.isSingleton && this.#components.has(node)) this.#makeAgain(node, site);
  }

  /** A bean that is made anew may find that what it depends on has come to depend on it. */
  #makeAgain(node: BeanNode, site: Site): void {
    for (const link of node.links) {
      site.resolving(link.point);
      if (this.#refusesOrder(node, link, site)) return;
    }
  }

  #refusesOrder(node: BeanNode, { target, phase }: Link, site: Site): boolean {
    if (phase !== 'dependsOn' || !this.#isDependentOf(node, target)) return false;
    this.#observer.stuck(target, () => dependsOnCycle(node.record, target.record), site);
    return true;
  }

  /** Says whether this visit is the one to make the bean. Its `dependsOn` may have led to another. */
  #claim(visit: Visit): boolean {
    const { node, site } = visit;
    const earlier = this.#underWay.get(node)?.site;
    if (earlier) this.#refuse(node, earlier, site.parent!);
    if (earlier || this.#finished.has(node)) return false;
    this.#underWay.set(node, visit);
    this.#observer.entered?.(node);
    return (visit.isClaimed = true);
  }

  #finish(node: BeanNode): void {
    this.#stack.pop();
    this.#underWay.delete(node);
    this.#finished.add(node);
  }

  #refuse(node: BeanNode, earlier: Site, requester: Site): void {
    this.#observer.stuck(node, () => unresolvableCycle(earlier, requester), requester);
  }

  #canExpose({ plan, owner, record }: BeanNode): boolean {
    return plan.isSingleton && !owner && record.container.options.allowCircularReferences;
  }

  #record(holder: BeanNode, held: BeanNode): void {
    const component = this.#components.get(holder);
    if (!component || component !== this.#components.get(held)) return;
    this.#holders.add(holder);
    this.#dependents.set(held, (this.#dependents.get(held) ?? new Set()).add(holder));
  }

  #isDependentOf(node: BeanNode, other: BeanNode): boolean {
    if (!this.#holders.has(other)) return false;
    const dependents = new Set(this.#dependents.get(node));
    for (const dependent of dependents) {
      if (dependent === other) return true;
      for (const next of this.#dependents.get(dependent) ?? []) dependents.add(next);
    }
    return false;
  }
}
