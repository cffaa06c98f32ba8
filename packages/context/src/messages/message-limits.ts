import { beyondLimit, limitsOf, type Limits } from '@vernal/core/config/internal';

/** Bounds on what a message source is given. `Infinity` lifts one. */
export interface MessageLimits {
  /** The bytes of each bundle's file, as a number or as text. By default `'32MB'`. */
  readonly size?: number | string;
  /** How deep objects of messages may nest, and the braces of one message. By default 500. */
  readonly depth?: number;
}

/** An apostrophe that is doubled, text that apostrophes quote, or a brace. */
const TOKEN = /''|'[{}][^']*(?:''[^']*)*'?|[{}]/g;

/** @internal */
export function messageLimitsOf(given: MessageLimits | undefined): Limits {
  return limitsOf(given, ['size', 'depth']);
}

/**
 * The parser calls itself for each brace, so this comes before it.
 * @internal
 */
export function requireShallow(text: string, description: string, limits: Limits): void {
  if (text.length <= limits.depth) return;
  let depth = 0;
  for (const [token] of text.matchAll(TOKEN)) {
    if (token === '}' && depth > 0) depth--;
    if (token !== '{' || ++depth <= limits.depth) continue;
    const fault = (limit: string): string => `Braces are nested more than ${limit} deep.`;
    throw beyondLimit(description, 'depth', limits, fault);
  }
}
