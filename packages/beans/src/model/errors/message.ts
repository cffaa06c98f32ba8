import { showSource } from '@vernal/core/internal';
import type { SourceLocation } from '../bean-definition.js';
import type { BeansError } from './errors.js';

interface Text {
  readonly reason: string;
  readonly fix?: string;
}

/** How a fault was reached. */
export interface Place {
  readonly path: readonly string[];
  /** What asked for the bean at fault, and where that was written. */
  readonly injectionPoint?: string;
  readonly injectionSource?: SourceLocation;
  /** Where the bean at fault was defined. */
  readonly source?: SourceLocation;
}

/** The errors that have no place yet, with the parts that their message will be rebuilt from. */
const unplaced = new WeakMap<BeansError, Text>();

export function remember(error: BeansError, text: Text): void {
  unplaced.set(error, text);
}

export function isPlaced(error: BeansError): boolean {
  return !unplaced.has(error);
}

/**
 * Tells an error how it was reached. Code that finds a fault need not know the path: the first
 * creation that the error passes through supplies it, and later ones leave it alone.
 */
export function place<E extends BeansError>(error: E, where: Place): E {
  const text = unplaced.get(error);
  if (!text) return error;
  unplaced.delete(error);
  const source = error.source ?? where.source;
  const message = composeMessage({ ...where, ...text, source });
  return Object.assign(error, {
    stack: error.stack?.replace(error.message, () => message),
    message,
    beanName: error.beanName ?? where.path.at(-1),
    path: where.path,
    injectionPoint: where.injectionPoint,
    source: source ?? where.injectionSource,
  });
}

export function composeMessage(parts: Text & Partial<Place>): string {
  const { reason, fix, path = [], injectionPoint, injectionSource, source } = parts;
  const written = injectionSource ? ` (${showSource(injectionSource)})` : '';
  const lines = [
    source && `defined in ${showSource(source)}`,
    injectionPoint && `needed by  ${injectionPoint}${written}`,
    path.length > 1 && `path       ${showPath(path)}`,
    fix,
  ];
  return [reason, ...lines.filter(Boolean)].join('\n  ');
}

/** A long path keeps its two ends. The whole of it is in the error's `path`. */
export function showPath(path: readonly string[]): string {
  if (path.length <= 12) return path.join(' -> ');
  return [...path.slice(0, 5), `(${path.length - 10} more)`, ...path.slice(-5)].join(' -> ');
}
