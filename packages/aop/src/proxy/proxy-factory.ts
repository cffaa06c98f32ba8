import { ClassResolver, type Class, type Key } from '@vernal/core';
import { classOf, keyName, keysOf } from '@vernal/core/internal';
import { declaredAspects } from '../aspect/annotations.js';
import type { AspectOwner } from '../aspect/aspect-advisor.js';
import { isAspect, readAspect } from '../aspect/read-aspect.js';
import { checkOptions, invalidArgument } from '../errors.js';
import { Advised } from './advised.js';
import { createProxy } from './create-proxy.js';
import { ProxyPlan, SETTINGS, type ProxySettings } from './plan.js';
import { stateOf } from './proxy-state.js';
import { SingletonTargetSource, TargetSource } from './target-source.js';

/** The settings of a proxy, and what its pointcuts need to know. */
export interface ProxyOptions extends ProxySettings {
  /** The name that `bean(...)` matches. */
  readonly beanName?: string;
  /** Qualified names for classes, as in `{ 'shop.Orders': Orders }`. */
  readonly classes?: Readonly<Record<string, Key>>;
}

/** Puts advice around an object, with no container. */
export class ProxyFactory<T extends object> extends Advised<T> {
  constructor(target: TargetSource<T>, options?: ProxyOptions);
  constructor(target: T, options?: ProxyOptions);
  constructor(target: T | TargetSource<T>, options: ProxyOptions = {}) {
    checkOptions('A proxy', options, `${SETTINGS} beanName classes`);
    const { beanName, classes, ...settings } = options;
    const source = target instanceof TargetSource ? target : new SingletonTargetSource(target);
    const targetClass = source.targetClass ?? Object;
    const subject = {
      targetClass,
      beanNames: beanName === undefined ? [] : [beanName],
      keys: keysOf(targetClass),
      classes: new ClassResolver(classes),
    };
    super(source, new ProxyPlan(subject, [], settings));
  }

  /** Adds the advice of an instance of an `@Aspect` class. */
  addAspect(aspect: object): this {
    const type = classOf(aspect);
    if (!type || !isAspect(type)) {
      throw invalidArgument('addAspect takes an instance of a class that is marked @Aspect().');
    }
    for (const key of keysOf(type)) declaredAspects.delete(key as Class);
    const owner = {
      name: keyName(type),
      instance: aspect,
      use: (_, run) => run(aspect),
    } satisfies AspectOwner;
    for (const build of readAspect(type, owner, this.plan.subject.classes))
      this.addAdvisor(build());
    return this;
  }

  /** Makes a proxy. All proxies of one factory share its configuration. */
  getProxy(): T {
    return createProxy(this);
  }
}

/** Whether the value is a proxy made by this package. */
export function isAopProxy(value: unknown): boolean {
  return stateOf(value) !== undefined;
}

/** The class of a proxy's target, or of any other value. It runs no advice and fetches no target. */
export function getTargetClass(value: unknown): Class | undefined {
  const state = stateOf(value);
  return state ? state.targetClass : classOf(value);
}

/** The configuration of a proxy, unless it is opaque or the value is no proxy. */
export function getAdvised<T extends object>(proxy: T): Advised<T> | undefined {
  const state = stateOf(proxy);
  return state?.isOpaque ? undefined : (state?.advised as Advised<T> | undefined);
}
