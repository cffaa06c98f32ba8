import type { BeanPostProcessor } from '@vernal/beans';
import { asAopProxy, hostOf, type Container } from '@vernal/beans/internal';
import type { Class } from '@vernal/core';
import { classInfo, classOf, UNDECLARED } from '@vernal/core/internal';
import type { ExpressionLimits } from '@vernal/expression';
import { callee, type Callee } from '../support/failures.js';
import { pendingResult } from '../support/results.js';
import { isEventListenerInUse, listenerMethodsOf, type ListenerMethod } from './event-listener.js';

/** A marked method of one bean. */
export interface MethodListener extends ListenerMethod {
  readonly beanName: string;
  readonly type: Class;
  readonly callee: Callee;
}

/**
 * Knows the beans that have `@EventListener` methods. It is a processor to learn of a bean whose
 * class cannot be told until a lazy factory has made it, and of those that are destroyed.
 */
export class MethodListeners implements BeanPostProcessor {
  /** The names of the beans that were destroyed, and have not been made again. */
  readonly destroyed = new Set<string>();

  readonly #container: Container;
  readonly #limits: ExpressionLimits | undefined;
  readonly #byClass = new Map<Class, readonly ListenerMethod[]>();
  readonly #madeAs = new Map<string, Class>();
  #all: readonly MethodListener[] = [];
  #revision = -1;

  constructor(container: Container, limits: ExpressionLimits | undefined) {
    this.#container = container;
    this.#limits = limits;
  }

  /** In registration order. It is the same list until one of them changes. */
  all(): readonly MethodListener[] {
    const { registry, revision } = this.#container;
    if (revision === this.#revision || !isEventListenerInUse()) return this.#all;
    this.#all = registry.beans().flatMap(({ name }) => this.#listenersOf(name));
    this.#revision = revision;
    return this.#all;
  }

  appliesTo(type: Class): boolean {
    return this.#methodsOf(type).length > 0;
  }

  postProcessAfterInitialization(bean: unknown, beanName: string): void {
    this.destroyed.delete(beanName);
    if (this.#madeAs.has(beanName)) return;
    const type = targetClassOf(bean);
    if (!type || this.#methodsOf(type).length === 0) return;
    if (!this.#container.factory.containsBeanDefinition(beanName)) return;
    this.#madeAs.set(beanName, type);
    if (!this.#all.some((known) => known.beanName === beanName)) this.#revision = -1;
  }

  postProcessBeforeDestruction(_bean: unknown, beanName: string): void {
    if (this.#madeAs.has(beanName)) this.destroyed.add(beanName);
  }

  #listenersOf(name: string): MethodListener[] {
    const { factory, registry } = this.#container;
    const { isForeign, instance, definition } = registry.get(name)!;
    const type = isForeign
      ? targetClassOf(instance)
      : (this.#madeAs.get(name) ?? hostOf(this.#container).beanClassOf(name));
    const methods = type ? this.#methodsOf(type) : [];
    if (!type || methods.length === 0 || definition?.abstract) return [];
    const isFactory = 'getObject' in type.prototype && factory.isFactoryBean(name);
    return methods.map((method) => ({
      ...method,
      type,
      beanName: isFactory ? `&${name}` : name,
      callee: callee('LISTENER_FAILED', String(method.member.name), name),
    }));
  }

  #methodsOf(type: Class): readonly ListenerMethod[] {
    if (classInfo(type) === UNDECLARED) return [];
    let methods = this.#byClass.get(type);
    if (!methods) this.#byClass.set(type, (methods = listenerMethodsOf(type, this.#limits)));
    return methods;
  }
}

/** Calls the method on the final bean, so that advice applies, and passes on what it returns. */
export function invokeListener(
  { member, type }: MethodListener,
  bean: unknown,
  event: object,
  publish: (event: object) => void,
): Promise<void> | void {
  const receiver = (member.static ? type : member.private ? targetOf(bean) : bean) as object;
  const result = (member.get(receiver) as (event: object) => unknown).call(receiver, event);
  const passOn = (returned: unknown): void => {
    for (const next of [returned].flat()) {
      if (typeof next === 'object' && next !== null && next !== event) publish(next);
    }
  };
  return pendingResult(result, receiver, event)?.then(passOn) ?? passOn(result);
}

/** No proxy has its target's `#private` members, and no advice applies to them. */
function targetOf(bean: unknown): unknown {
  const proxy = asAopProxy(bean);
  return proxy?.target && !proxy.isOpaque ? targetOf(proxy.target) : bean;
}

function targetClassOf(bean: unknown): Class | undefined {
  const proxy = asAopProxy(bean);
  return proxy ? proxy.targetClass : classOf(bean);
}
