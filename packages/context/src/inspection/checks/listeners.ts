import type { Class } from '@vernal/core';
import { listenerMethodsOf } from '../../events/event-listener.js';
import { problemOf } from '../problem.js';
import type { ValidationProblem } from '../types.js';
import type { Subject } from './check.js';

/** Reads each `@EventListener` as a refresh would. */
export function checkListeners({ generation, nodes }: Subject): ValidationProblem[] {
  return nodes.flatMap(({ name, builds, plan }) => {
    if (typeof builds !== 'function' || plan.definition.abstract) return [];
    try {
      listenerMethodsOf(builds as Class, generation.settings.expressionLimits);
      return [];
    } catch (thrown) {
      return [problemOf(thrown, name)];
    }
  });
}
