import { BeansError, type SourceLocation } from '@vernal/beans';
import { VernalError } from '@vernal/core';
import { showThrown } from '@vernal/core/internal';
import type { ValidationProblem } from './types.js';

export function warning(code: string, message: string, beanName?: string): ValidationProblem {
  const place = beanName === undefined ? { path: [] } : { beanName, path: [beanName] };
  return { severity: 'warning', code, ...place, message };
}

/** The error that a refresh would throw. `owner` is blamed if the error names no bean. */
export function problemOf(thrown: unknown, owner?: string): ValidationProblem {
  const error = thrown instanceof BeansError ? thrown : undefined;
  const beanName = error?.beanName ?? owner;
  const { injectionPoint, source, path = [] } = error ?? {};
  return {
    severity: 'error',
    code: thrown instanceof VernalError ? thrown.code : 'REFRESH_FAILED',
    ...(beanName !== undefined && { beanName }),
    path: path.length > 0 || beanName === undefined ? path : [beanName],
    message: showThrown(thrown),
    ...(injectionPoint !== undefined && { injectionPoint }),
    ...(source && { source: plainSource(source) }),
  };
}

/** A copy without the parts that are absent, so that it survives JSON unchanged. */
export function plainSource(source: SourceLocation): SourceLocation {
  return JSON.parse(JSON.stringify(source)) as SourceLocation;
}

/** The code of a warning about what cannot be known without running the application. */
export const NOT_CHECKED = 'NOT_CHECKED';
