import type { Key } from '@vernal/core';
import type { Container } from '../container.js';
import { isAbstract } from '../engine/obtain.js';
import { notAFactoryBean } from '../engine/products.js';
import { BeansError } from '../model/errors/errors.js';
import type { BeanRecord, Match } from '../registry/record.js';
import { Site } from '../runtime/site.js';
import { isUnknowable, NOT_CHECKED } from './dry.js';
import type { Graph } from './graph.js';
import { Link, type BeanNode, type Deferral, type Phase } from './nodes.js';

/** Where a fault would arise, with a specimen in place of the instance. */
class SpecimenSite extends Site {
  raw: object | undefined = undefined;
}

/** Where the reading of one bean stands. It notes the links and faults on the bean's node. */
export class Reader {
  readonly container: Container;
  readonly site: SpecimenSite;
  /** The class, if it comes from an expression. */
  computedClass: Key | undefined = undefined;
  phase: Phase = 'dependsOn';
  #deferral: Deferral | undefined = undefined;
  #made: Iterator<BeanRecord, undefined> | undefined = undefined;

  constructor(
    readonly graph: Graph,
    readonly node: BeanNode,
    /** Whether it is an inner bean that is made only when a provider or the like is used. */
    readonly isOnDemand = false,
  ) {
    this.container = node.record.container;
    this.site = new SpecimenSite(node.plan, undefined);
  }

  /** Whether what is being read can fail without the bean's creation failing. */
  get isDeferred(): boolean {
    return this.isOnDemand || this.#deferral !== undefined;
  }

  /** Reads what is fetched only later. */
  deferring(deferral: Deferral, read: () => unknown): void {
    const outer = this.#deferral;
    this.#deferral ??= deferral;
    this.attempt(read);
    this.#deferral = outer;
  }

  /** Notes whatever `read` throws as a fault, so that the reading can go on. */
  attempt<T>(read: () => T): T | undefined {
    try {
      return read();
    } catch (thrown) {
      if (!isUnknowable(thrown)) return this.fault(() => thrown);
      const reason = `A part of '${this.node.name}' cannot be checked. ${(thrown as Error).message}`;
      return this.warn(NOT_CHECKED, reason);
    }
  }

  /** With a `doubt`, which says why creation may succeed after all, it is only a warning. */
  fault(thrown: () => unknown, doubt?: string): undefined {
    const { point, activity } = this.site;
    const outlastsCreation = this.isDeferred;
    if (outlastsCreation) doubt ??= 'It is fetched only when it is used, and fails then.';
    const severity = doubt ? 'warning' : 'error';
    this.node.steps.push({ severity, point, activity, thrown, doubt, outlastsCreation });
    return undefined;
  }

  warn(code: string, reason: string, fix?: string): undefined {
    const thrown = (): BeansError => new BeansError(code, reason, { fix });
    this.node.steps.push({ severity: 'warning', point: this.site.point, thrown });
    return undefined;
  }

  /** The records of the inner beans that were made for this bean come in the order of reading. */
  nextMadeInnerBean(): BeanRecord | undefined {
    return (this.#made ??= this.node.history.extras.contained[Symbol.iterator]()).next().value;
  }

  /** Notes that the injection point leads to a bean, and gives a stand-in for it if there is one. */
  follow(match: Match, isSearched = false): unknown {
    const target = this.graph.nodeOf(match.record);
    const { record, plan, exactClass } = target;
    if (plan.definition.abstract) return this.fault(() => isAbstract(record, plan));
    if (match !== record && exactClass && !target.isFactory) {
      return this.fault(() => notAFactoryBean(record, specimenOf(target)));
    }
    return this.link(target, isSearched);
  }

  link(target: BeanNode, isSearched = false): unknown {
    this.node.steps.push(
      new Link(this.site.point!, target, this.phase, this.#deferral, isSearched),
    );
    // Which keys such a bean stands for can only be told of the real one.
    const isPlain = !target.isFactory && !target.plan.definition.provides;
    return isPlain ? specimenOf(target) : undefined;
  }
}

const specimens = /* @__PURE__ */ new WeakSet<object>();

/** An object of the bean's class on which no constructor has run. It lacks the fields. */
export function specimenOf({ exactClass }: BeanNode): object | undefined {
  if (!exactClass?.prototype) return undefined;
  const specimen = Object.create(exactClass.prototype) as object;
  specimens.add(specimen);
  return specimen;
}

export function isSpecimen(value: unknown): boolean {
  return specimens.has(value as object);
}
