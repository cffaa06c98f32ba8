import type { BeanExpressionContext } from '@vernal/core';
import { parseFailure } from '../boundary.js';
import { ExpressionParseError, parseError } from '../errors.js';
import type { Limits } from '../limits.js';
import { Entry, fromEntries } from '../runtime/collections.js';
import { Parser } from '../syntax/parser.js';
import type { Node, Slot } from '../syntax/tree.js';
import type { DefinitionPart, DefinitionText } from './definition-text.js';

/** A definition's text once its placeholders are resolved. */
export interface ResolvedText {
  /** Literal text, and the expressions that are to be evaluated. */
  readonly pieces: (string | DefinitionPart)[];
  readonly slots: unknown[];
}

/** Resolves every placeholder before anything runs. Gives null if some literal text resolves to null. */
export function resolveText(
  text: string,
  { pieces: written, defaults, marker }: DefinitionText,
  context: BeanExpressionContext,
  limits: Limits,
): ResolvedText | null {
  const pieces: (string | DefinitionPart)[] = [];
  for (const piece of written) {
    const resolved = typeof piece === 'string' ? context.resolvePlaceholders(piece) : piece;
    if (resolved === null) return null;
    if (typeof resolved !== 'string') pieces.push(resolved);
    else pieces.push(...resolved.split(marker).map((s, i) => (i % 2 ? defaults[Number(s)]! : s)));
  }
  const slots: unknown[] = [];
  for (const part of pieces) {
    if (typeof part === 'string') continue;
    part.slots.forEach((slot, index) => {
      const value = context.resolvePlaceholders(slot.text);
      const isText = slot.quoted || value === null;
      slots[part.firstSlot + index] = isText ? value : readConstant(value, slot, text, limits);
    });
  }
  return { pieces: pieces.filter((piece) => piece !== ''), slots };
}

/** The value may be a secret, so the error shows neither it nor the error that parsing it gave. */
function readConstant(value: string, slot: Slot, text: string, limits: Limits): unknown {
  try {
    const constant = constantOf(new Parser(value, limits).parseAll());
    if (constant !== undefined) return constant;
  } catch (thrown) {
    const error = parseFailure(thrown, '');
    if (!(error instanceof ExpressionParseError)) throw error;
    if (error.code === 'EXPRESSION_LIMIT') {
      const reason = `The value of ${slot.text} passes the limit 'maxLength' or 'maxDepth'.`;
      throw parseError(text, slot.at, reason, error.code);
    }
  }
  const reason =
    `The value of ${slot.text} is not a constant: a number, a boolean, null, a string in quotes, ` +
    `or a list or map of constants. To use it as text, write '${slot.text}'.`;
  throw parseError(text, slot.at, reason, 'PLACEHOLDER_NOT_CONSTANT');
}

/** The node's value, or `undefined` if it would have to be run to have one. */
function constantOf(node: Node): unknown {
  if (node.kind === 'literal') return node.value;
  if (node.kind === 'unary' && node.operator !== '!' && node.operand.kind === 'literal') {
    const { value } = node.operand;
    if (typeof value === 'number') return node.operator === '-' ? -value : value;
  }
  if (node.kind === 'list') {
    const items = node.items.map(constantOf);
    return items.includes(undefined) ? undefined : items;
  }
  if (node.kind !== 'map') return undefined;
  const entries = node.keys.map(
    (key, i) => new Entry(constantOf(key), constantOf(node.values[i]!)),
  );
  const isConstant = ({ key, value }: Entry): boolean =>
    key !== undefined && typeof key !== 'object' && value !== undefined;
  return entries.every(isConstant) ? fromEntries(entries, undefined) : undefined;
}
