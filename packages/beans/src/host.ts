import type { Class, Key } from '@vernal/core';
import type { Container } from './container.js';
import { factoryMethodInProgress } from './engine/get-bean.js';
import { restrainExpressions } from './inspection/dry.js';
import { mirror } from './inspection/mirror.js';
import { abandonCreations, isInsideCreation, pendingBeanNames } from './lifetime/closing.js';
import { RequestScope } from './lifetime/scopes/request-scope.js';
import type { AopSupport } from './model/aop-contract.js';
import type { SourceLocation } from './model/bean-definition.js';
import type { BeanOptions } from './model/typed.js';
import { findAop } from './operations/find-aop.js';
import { beanClassOf } from './operations/queries.js';
import { applyOverride, registerBean } from './operations/registration.js';
import { openScope, runInScope, type ScopeHandle } from './operations/scopes.js';
import { loadModuleClasses } from './registry/search/classes.js';
import { checkText } from './registry/text.js';
import { isInsideDestruction } from './runtime/call-context.js';

/** What a context may do to its factory beyond the factory's public API. */
class Host {
  constructor(readonly container: Container) {}

  /** As the factory's `registerBean`, but gives the bean's name. */
  registerBean(key: Key, options?: BeanOptions): string {
    return registerBean(this.container, key, options);
  }

  applyOverride(target: string | Key, instance: unknown, options?: { orAdd?: boolean }): boolean {
    return applyOverride(this.container, target, instance, options);
  }

  loadModuleClasses(): Promise<void> {
    return loadModuleClasses(this.container);
  }

  checkText(text: string, beanName: string, source?: SourceLocation): void {
    checkText(this.container, text, beanName, source);
  }

  beanClassOf(name: string): Class | undefined {
    return beanClassOf(this.container, name);
  }

  findAop(): AopSupport | undefined {
    return findAop(this.container);
  }

  addRequestScope(): void {
    this.container.addScope('request', new RequestScope());
  }

  openScope(name: string): ScopeHandle {
    return openScope(this.container, name);
  }

  runInScope<T>(name: string, fn: (scope: ScopeHandle) => T): Promise<Awaited<T>> {
    return runInScope(this.container, name, fn);
  }

  /** Whether the caller works for a creation or a disposer, which a close would wait for. */
  get isCalledFromBean(): boolean {
    return isInsideCreation(this.container) || isInsideDestruction(this.container);
  }

  factoryMethodInProgress(): string | undefined {
    return factoryMethodInProgress();
  }

  pendingBeanNames(): string[] {
    return pendingBeanNames(this.container);
  }

  abandonCreations(error: unknown): void {
    abandonCreations(this.container, error);
  }

  /** For a factory that is only inspected, and then thrown away. */
  mirror(original: Container): void {
    mirror(original, this.container);
  }

  restrainExpressions(): void {
    restrainExpressions(this.container);
  }
}

export function hostOf(container: Container): Host {
  return new Host(container);
}
