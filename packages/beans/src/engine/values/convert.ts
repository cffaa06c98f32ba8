import type { TypeSpec } from '@vernal/core';
import { isInstance, isKey, looksSecret, showThrown } from '@vernal/core/internal';
import { isWired } from '../../model/descriptors.js';
import {
  BeansError,
  TypeMismatchError,
  UnsatisfiedDependencyError,
} from '../../model/errors/errors.js';
import type { Input } from '../../registry/injection-points.js';
import { fits } from '../../registry/search/weights.js';
import { propertyType } from '../../wrapper/properties.js';
import { mismatch, type BeanConverter } from '../../wrapper/type-converter.js';
import type { Requester } from './values.js';

/** A requester that converts for one instance. */
export interface ConvertingRequester extends Requester {
  readonly raw?: unknown;
  readonly converter?: BeanConverter;
}

export function converterOf(site: ConvertingRequester): BeanConverter {
  return site.converter ?? site.container.conversion.open();
}

/** Converts a resolved value to the type of the parameter or property that it is for. */
export function convertInput(site: ConvertingRequester, input: Input, value: unknown): unknown {
  const { entry, property } = input;
  if (value === undefined || (isWired(entry) && entry.kind === 'literal' && !entry.isText))
    return value;
  const declared =
    property === undefined
      ? (input.type as TypeSpec)
      : propertyType(site.raw as object, property, value, input.read);
  if (declared === undefined && !site.container.conversion.isCustomized) return value;
  const type = declared ?? Object;
  // A bean may stand for a class that it is no instance of.
  if (isKey(type) && !isInstance(value, type) && fits(site.container, value, type)) return value;
  const converter = converterOf(site);
  try {
    return converter.convert(value, type, property, isSecret(input));
  } catch (error) {
    if (error instanceof BeansError) throw error;
    if (property !== undefined) throw mismatch(property, error);
    throw new UnsatisfiedDependencyError('ARGUMENT_MISMATCH', showThrown(error), { cause: error });
  }
}

export function isSecret({ entry, name, member }: Input): boolean {
  const text = isWired(entry) && entry.kind === 'value' ? entry.text : '';
  return looksSecret(text) || looksSecret(name ?? String(member));
}

/** Converts the value of `value(text, type)`. */
export function convertText(
  site: ConvertingRequester,
  text: string,
  value: unknown,
  type: TypeSpec,
): unknown {
  const converter = converterOf(site);
  try {
    return converter.convert(value, type, undefined, looksSecret(text));
  } catch (error) {
    if (error instanceof BeansError) throw error;
    const [placeholder] = /\$\{[^:}]*/.exec(text) ?? [];
    const origin = placeholder ? ` It comes from ${placeholder}}.` : '';
    const isAnObject = type === String && typeof value === 'object';
    throw new TypeMismatchError('TYPE_MISMATCH', showThrown(error) + origin, {
      cause: error,
      fix: isAnObject ? 'To take the value as it is, write value(text, Object).' : undefined,
    });
  }
}
