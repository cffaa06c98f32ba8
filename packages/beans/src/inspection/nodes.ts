import type { Class, Key } from '@vernal/core';
import type { Activity } from '../model/activity.js';
import type { Input } from '../registry/injection-points.js';
import type { Plan } from '../registry/plan.js';
import type { BeanRecord } from '../registry/record.js';
import { showPoint } from '../runtime/site.js';

export type Severity = 'error' | 'warning';

/** When, in a bean's creation, a value is needed. Only for a `property` does an instance exist. */
export type Phase = 'dependsOn' | 'factoryBean' | 'argument' | 'property';

/** The ways to fetch a bean after the creation of its holder. */
export type Deferral = 'provider' | 'lazy' | 'lookup';

/** An injection point, and one bean that it leads to. */
export class Link {
  constructor(
    readonly point: Input,
    readonly target: BeanNode,
    readonly phase: Phase,
    readonly deferral: Deferral | undefined,
    /** Whether a search by type found it, which may give another answer at another time. */
    readonly isSearched: boolean,
  ) {}

  /** Whether the holder's creation includes the target's. */
  get isEager(): boolean {
    return this.deferral === undefined && !this.target.hasScopedProxy;
  }

  get injectionPoint(): string {
    return showPoint(this.point);
  }
}

/** Something that creation would stumble over. */
export interface Fault {
  readonly severity: Severity;
  /** Why creation may succeed after all. */
  readonly doubt?: string;
  /** Whether it can show after the bean has been made. */
  readonly outlastsCreation?: boolean;
  readonly point?: Input;
  readonly activity?: Activity;
  /** It is found before the bean's creation begins, and so arises in that of whoever asked. */
  readonly isRefusal?: boolean;
  /** A function, since looking for near matches takes time, and not every fault is reported. */
  readonly thrown: () => unknown;
}

/** What can be told of one bean without making it. */
export class BeanNode {
  /** Its links and faults, in the order in which creation comes to them. */
  readonly steps: (Link | Fault)[] = [];
  readonly innerBeans: BeanNode[] = [];
  /** The class or key of what is built. For a `FactoryBean`, that is the factory. */
  builds: Key | undefined = undefined;
  /** The class or key of what its holders are given. */
  gives: Key | undefined = undefined;
  isFactory = false;
  /** The record that knows of its creation. A made inner bean has another than `record`. */
  history: BeanRecord;

  constructor(
    readonly record: BeanRecord,
    readonly plan: Plan,
    readonly owner?: BeanNode,
  ) {
    this.history = record;
  }

  get name(): string {
    return this.record.name;
  }

  get links(): Link[] {
    return this.steps.filter((step) => step instanceof Link);
  }

  /** Whether its holders get a proxy, so that no creation of theirs includes its own. */
  get hasScopedProxy(): boolean {
    return this.plan.definition.scopedProxy === true && !this.plan.isSingleton && !this.owner;
  }

  /** Whether it is a singleton that exists, whatever its definition would lead to now. */
  get isMade(): boolean {
    return this.owner ? this.owner.isMade : this.record.exists;
  }

  /** The class of its instances, if the container calls the constructor itself. */
  get exactClass(): Class | undefined {
    const { factory, factoryMethod, supplied } = this.plan.definition;
    const isIndirect = factory || factoryMethod || supplied || this.record.isForeign;
    return !isIndirect && typeof this.builds === 'function' ? (this.builds as Class) : undefined;
  }
}
