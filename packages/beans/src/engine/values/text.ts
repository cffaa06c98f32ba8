import {
  PlaceholderError,
  VernalError,
  type BeanExpressionContext,
  type Key,
  type TypeSpec,
} from '@vernal/core';
import type { Container } from '../../container.js';
import { isManaged } from '../../lifetime/scopes/request-scope.js';
import type { SourceLocation } from '../../model/bean-definition.js';
import {
  BeanDefinitionStoreError,
  BeanExpressionError,
  BeansError,
} from '../../model/errors/errors.js';
import { showThrown } from '../../model/errors/message.js';
import type { Plan } from '../../registry/plan.js';
import type { Work } from '../../runtime/task.js';
import { requireBean } from '../lookup.js';
import { obtain, requestFor } from '../obtain.js';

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
    const scope = this.plan && this.container.scopes.get(this.plan.scope);
    if (!scope) return undefined;
    return isManaged(scope) ? undefined : scope.resolveContextualObject?.(name);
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
  const resolver = container.expressionResolver;
  const evaluation = new Evaluation(container, plan);
  for (;;) {
    try {
      return resolver ? resolver.evaluate(text, evaluation) : container.resolveEmbeddedValue(text);
    } catch (thrown) {
      if (!(thrown instanceof BeanNeeded)) throw textError(thrown);
      const match = requireBean(container, thrown.beanName, false);
      evaluation.resume(yield obtain(match.record, requestFor(match)));
    }
  }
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
