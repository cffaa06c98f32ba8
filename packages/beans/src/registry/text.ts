import {
  PlaceholderError,
  VernalError,
  type BeanExpressionContext,
  type Key,
  type TypeSpec,
} from '@vernal/core';
import { collectionOf, showThrown } from '@vernal/core/internal';
import type { Container } from '../container.js';
import type { SourceLocation } from '../model/bean-definition.js';
import type { Scope } from '../model/contracts.js';
import {
  BeanDefinitionStoreError,
  BeanExpressionError,
  BeansError,
} from '../model/errors/errors.js';
import { requestFor } from '../runtime/request.js';
import type { Work } from '../runtime/task.js';
import { requireBean } from './missing.js';
import type { Plan } from './plan.js';

/** Thrown through an expression that needs a bean. */
class BeanNeeded {
  constructor(readonly beanName: string) {}
}

/**
 * An expression is a plain function, but a bean may be async, or at the end of a long chain. So an
 * evaluation that needs one is broken off, and run again once the bean is there. The journal
 * replays the steps that it had taken, so that none of them happens twice.
 */
export class Evaluation implements BeanExpressionContext {
  readonly #journal: unknown[] = [];
  #next = 0;

  constructor(
    readonly container: Container,
    readonly plan: Plan | undefined,
  ) {}

  resume(bean: unknown): void {
    this.#journal.push(bean);
    this.#next = 0;
  }

  once<T>(step: () => T): T {
    if (this.#next === this.#journal.length) this.#journal.push(step());
    return this.#journal[this.#next++] as T;
  }

  getBean(name: string): unknown {
    return this.once(() => {
      throw new BeanNeeded(name);
    });
  }

  containsBean(name: string): boolean {
    return this.container.find(name) !== undefined;
  }

  getContextualObject(name: string): unknown {
    const scope = this.plan && this.container.settings.scopes.get(this.plan.scope);
    return (scope as Partial<Scope> | undefined)?.resolveContextualObject?.(name);
  }

  resolvePlaceholders(text: string): string | null {
    return this.container.resolveEmbeddedValue(text);
  }

  convert(value: unknown, type: TypeSpec): unknown {
    // The value may have come from a placeholder, and may be a secret.
    return this.container.conversion.open().convert(value, type, undefined, true);
  }

  findClass(name: string): Key | undefined {
    return this.container.classResolver.find(name);
  }
}

/** The value of a definition's text, with its placeholders and expressions resolved. */
export function* evaluateText(container: Container, text: string, plan?: Plan): Work {
  const resolver = container.settings.expressionResolver;
  const evaluation = new Evaluation(container, plan);
  for (;;) {
    try {
      return resolver ? resolver.evaluate(text, evaluation) : container.resolveEmbeddedValue(text);
    } catch (thrown) {
      if (!(thrown instanceof BeanNeeded)) throw textError(thrown);
      const match = requireBean(container, thrown.beanName, false);
      evaluation.resume(yield requestFor(match));
    }
  }
}

/** The list or mapping that a text names as a whole, if a resolver has it with its items apart. */
export function resolveCollection(container: Container, text: string, type: TypeSpec): unknown {
  try {
    for (const resolver of collectionOf(type) ? container.settings.valueResolvers : []) {
      const found = resolver.resolveCollection?.(text, type);
      if (found !== undefined) return found;
    }
  } catch (thrown) {
    throw textError(thrown);
  }
  return undefined;
}

/** Resolves a text's placeholders and nothing else, to learn early whether that can be done. */
export function checkText(
  container: Container,
  text: string,
  beanName: string,
  source?: SourceLocation,
): void {
  try {
    container.resolveEmbeddedValue(text);
  } catch (thrown) {
    throw textError(thrown, { beanName, source });
  }
}

export function textError(
  thrown: unknown,
  where?: { beanName: string; source?: SourceLocation },
): BeansError {
  if (thrown instanceof BeansError) return thrown;
  if (thrown instanceof PlaceholderError) {
    return new BeanDefinitionStoreError(thrown.code, thrown.message, { ...where, cause: thrown });
  }
  // The expression's own error only relays what user code threw, and ours are flat.
  const cause = thrown instanceof VernalError && 'cause' in thrown ? thrown.cause : thrown;
  if (cause instanceof BeansError) return cause;
  const code = thrown instanceof VernalError ? thrown.code : 'EXPRESSION_FAILED';
  return new BeanExpressionError(code, showThrown(thrown), { ...where, cause });
}
