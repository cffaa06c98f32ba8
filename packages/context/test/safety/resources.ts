// Beans that note when they are disposed, and a context for them with a custom scope.
import { ApplicationContext } from '@vernal/context';
import { beforeEach } from 'vitest';
import { silent } from './runs.js';

export let closed;
beforeEach(() => void (closed = []));

export const resource = (name, afterPropertiesSet = () => {}) =>
  class {
    constructor(...held) {
      this.held = held;
    }
    afterPropertiesSet() {
      return afterPropertiesSet();
    }
    [Symbol.dispose]() {
      closed.push(name);
    }
  };

export class Tenants {
  current = { beans: new Map(), callbacks: new Map() };
  get(name, create) {
    const { beans } = this.current;
    if (!beans.has(name)) beans.set(name, create());
    return beans.get(name);
  }
  remove(name) {
    const bean = this.current.beans.get(name);
    this.current.beans.delete(name);
    this.current.callbacks.delete(name);
    return bean;
  }
  registerDestructionCallback(name, callback) {
    this.current.callbacks.set(name, callback);
  }
  async end({ callbacks } = this.current) {
    for (const callback of [...callbacks.values()].reverse()) await callback();
  }
}

export async function started(definitions) {
  const context = new ApplicationContext({ logger: silent, allowBeanDefinitionOverriding: true });
  const tenants = new Tenants();
  context.registerScope('tenant', tenants);
  const define = (name) => context.beanFactory.registerBeanDefinition(name, definitions[name]);
  Object.keys(definitions).forEach(define);
  await context.refresh();
  return { context, tenants, define };
}
