// A `<bean>` of one of Java's own classes is a value, such as a string or a list.

import { describeClass, type Class, type TypeSpec } from '@vernal/core';
import { isInstanceOf } from '@vernal/core/internal';
import type { BeanDefinition } from '../../model/bean-definition.js';
import { invalidArgument } from '../../model/errors/errors.js';
import type { NamespaceHandler } from '../namespace-handler.js';
import { javaTypes } from '../schema/type-names.js';

/** The static methods that do no more than the constructor. */
const CONVERTING = /^(valueOf|parse\w*|create|compile|forName|forLanguageTag)$/;

/** What a constructor with no argument gives. */
const BLANKS = new Map<Class, () => unknown>([
  [String, () => ''],
  [Object, () => ({})],
  [Date, () => new Date()],
  [Array, () => []],
  [Set, () => new Set()],
  [Map, () => new Map()],
]);

export const javaValues: NamespaceHandler['standIns'] = Object.fromEntries(
  javaTypes().map(([name, type]) => [name, (own: BeanDefinition) => valueBean(own, type)]),
);

/** A factory method whose parameter has the type, so that the container converts the argument. */
function valueBean(own: BeanDefinition, type: TypeSpec): BeanDefinition {
  const { factoryMethod, constructorArgs = [] } = own;
  const returns = classFor(type);
  const blank = constructorArgs.length === 0 ? BLANKS.get(returns) : undefined;
  const isConversion =
    constructorArgs.length === 1 && CONVERTING.test(String(factoryMethod ?? 'valueOf'));
  if (!isConversion && (!blank || factoryMethod)) {
    throw invalidArgument(
      `A ${String(own.class)} is made from one argument, or is empty. For more, map the name in the 'classes' option.`,
    );
  }
  class Value {
    static of(given?: unknown): unknown {
      return blank ? blank() : copyOf(given);
    }
  }
  const parameters = blank ? [] : [{ type }];
  describeClass(Value, { staticMethods: { of: { parameters, returns } } });
  const args = constructorArgs.map(({ value }) => ({ value }));
  return { ...own, class: Value, factoryMethod: 'of', constructorArgs: args };
}

function classFor(type: TypeSpec): Class {
  return typeof type === 'function' ? (type as Class) : type === 'integer' ? Number : Object;
}

/** As a constructor does, so that a change to the new collection spares the one it was made from. */
function copyOf(given: unknown): unknown {
  if (isInstanceOf(given, Map)) return new Map(given);
  if (isInstanceOf(given, Set)) return new Set(given);
  return Array.isArray(given) ? [...given] : given;
}
