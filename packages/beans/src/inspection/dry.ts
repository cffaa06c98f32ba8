// Keeps the engine's searches and evaluations from running the application.

import { Environment, type BeanExpressionContext, type Key } from '@vernal/core';
import { hasMethod } from '@vernal/core/internal';
import type { Container } from '../container.js';
import { BeansError, CannotLoadBeanClassError } from '../model/errors/errors.js';
import { requireBean } from '../registry/missing.js';
import { Evaluation } from '../registry/text.js';

/** The code of a warning about what cannot be known without running the application. */
export const NOT_CHECKED = 'NOT_CHECKED';

/** Of this class, so that a search by type passes over a bean whose class cannot be told. */
export function needsCode(reason: string): BeansError {
  return new CannotLoadBeanClassError(NOT_CHECKED, reason);
}

export function isUnknowable(thrown: unknown): boolean {
  return thrown instanceof BeansError && thrown.code === NOT_CHECKED;
}

/** For listing the beans that an expression names. A custom scope may offer any name. */
export class Reading extends Evaluation {
  override getContextualObject(_name: string): unknown {
    const scope = this.plan && this.container.settings.scopes.get(this.plan.scope);
    return hasMethod(scope, 'resolveContextualObject') || undefined;
  }
}

/** Gives an expression the environment, and breaks it off when it reaches for anything else. */
class DryEvaluation extends Reading {
  override getBean(name: string): unknown {
    const { instance } = requireBean(this.container, name, false).record;
    if (instance instanceof Environment) return instance;
    throw needsCode(`It needs the bean '${name}'.`);
  }

  override getContextualObject(name: string): unknown {
    if (super.getContextualObject(name)) throw needsCode(`It needs '${name}' from its scope.`);
    return undefined;
  }

  override findClass(name: string): Key | undefined {
    if (super.findClass(name)) throw needsCode(`It runs code of ${name}.`);
    return undefined;
  }
}

/** Has the container's expressions make no bean and call no class. Gives the way to undo that. */
export function restrainExpressions(container: Container): () => void {
  const resolver = container.settings.expressionResolver;
  container.swapExpressionResolver(
    resolver && {
      evaluate: (text: string, context: BeanExpressionContext) =>
        resolver.evaluate(text, new DryEvaluation(container, (context as Evaluation).plan)),
      inspect: resolver.inspect?.bind(resolver),
    },
  );
  return () => container.swapExpressionResolver(resolver);
}

/** Runs synchronous work that makes nothing, with the expressions of a container and its ancestors restrained. */
export function restrained<T>(container: Container, work: () => T): T {
  const undos = container
    .lineage()
    .flatMap((it) => [restrainExpressions(it), it.types.holdStill()]);
  try {
    return work();
  } finally {
    for (const undo of undos) undo();
  }
}
