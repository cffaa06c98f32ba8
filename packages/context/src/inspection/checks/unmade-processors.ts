import type { Class } from '@vernal/core';
import { hasMethod } from '@vernal/core/internal';
import { NOT_CHECKED, warning } from '../problem.js';
import type { ValidationProblem } from '../types.js';
import type { Subject } from './check.js';

/** The hooks by which a bean post-processor changes what other beans need. */
const WIRING_HOOKS = [
  'predictBeanType',
  'postProcessBeforeInstantiation',
  'determineCandidateConstructors',
  'determineLookupMethods',
  'determineMembers',
  'postProcessProperties',
];

export function checkUnmadeProcessors({ nodes }: Subject): ValidationProblem[] {
  return nodes.flatMap(({ name, builds, record }) => {
    const prototype = (builds as Class | undefined)?.prototype;
    const hook = !record.exists && WIRING_HOOKS.find((it) => hasMethod(prototype, it));
    if (!hook) return [];
    const message = `The post-processor '${name}' was not made, so what its ${hook}() does is not checked.`;
    return [warning(NOT_CHECKED, message, name)];
  });
}
