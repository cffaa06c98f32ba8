import { didYouMean, isKey, isObject } from '@vernal/core/internal';
import type { BeanDefinition } from './bean-definition.js';
import { isWired } from './descriptors.js';
import { BeanDefinitionStoreError } from './errors/errors.js';
import { IMPORT_CYCLE_FIX, notAKey, TWO_COPIES_FIX } from './errors/not-a-key.js';

/** What a field accepts, in words and as a test. */
type Rule = readonly [expected: string, accepts: (value: unknown) => boolean];

const isText = (value: unknown): boolean => typeof value === 'string';
const isName = (value: unknown): boolean => isText(value) || typeof value === 'symbol';
const isTarget = (value: unknown): boolean => isText(value) || isKey(value);
const isFunction = (value: unknown): boolean => typeof value === 'function';
const listOf = (what: string, accepts: Rule[1]): Rule => [
  `a list of ${what}`,
  (value) => Array.isArray(value) && value.every(accepts),
];
const oneOf = (...words: string[]): Rule => [
  `one of ${words.join(', ')}`,
  (value) => words.includes(value as string),
];

const FLAG: Rule = ['true or false', (value) => typeof value === 'boolean'];
const TEXT: Rule = ['text', isText];
const NUMBER: Rule = ['a number', (value) => typeof value === 'number' && !Number.isNaN(value)];
const METHOD: Rule = ["a method's name", isName];
const RECORD: Rule = ['an object', (value) => isObject(value) && !Array.isArray(value)];

const RULES: Record<keyof BeanDefinition, Rule> = {
  class: ['a class or its name', isTarget],
  factory: ['a function', isFunction],
  factoryBean: ["a bean's name or key", isTarget],
  factoryMethod: METHOD,
  supplied: FLAG,
  inject: ['a list, or a function that gives one', (it) => Array.isArray(it) || isFunction(it)],
  constructorArgs: listOf('{ index?, name?, type?, value }', (it) => isObject(it) && 'value' in it),
  properties: RECORD,
  preferSetters: FLAG,
  provides: ['a list of classes and tokens', Array.isArray],
  scope: TEXT,
  scopedProxy: FLAG,
  lazy: FLAG,
  primary: FLAG,
  fallback: FLAG,
  priority: NUMBER,
  qualifiers: listOf('qualifiers', (it) => isText(it) || isObject(it)),
  order: NUMBER,
  dependsOn: listOf('names and keys', isTarget),
  autowire: oneOf('no', 'byName', 'byType', 'constructor'),
  autodetectAutowire: FLAG,
  autowireCandidate: FLAG,
  dependencyCheck: oneOf('none', 'simple', 'objects', 'all'),
  lenientConstructorResolution: FLAG,
  preferredConstructors: listOf('signatures', isObject),
  lookupMethods: RECORD,
  replacedMethods: listOf('{ method, replacer }', isObject),
  initMethod: METHOD,
  destroyMethod: ["a method's name, or false", (it) => isName(it) || it === false],
  enforceInitMethod: FLAG,
  enforceDestroyMethod: FLAG,
  disposeOnFailure: FLAG,
  springDestructionOrder: FLAG,
  namesAreText: FLAG,
  parent: TEXT,
  abstract: FLAG,
  synthetic: FLAG,
  profile: ['text, or a list of it', (it) => [it].flat().every(isText)],
  conditions: listOf('functions', isFunction),
  role: oneOf('application', 'support', 'infrastructure'),
  description: TEXT,
  attributes: RECORD,
  source: RECORD,
  originatingDefinition: RECORD,
  decoratedDefinition: RECORD,
};

/** Refuses a definition that is malformed, whatever the other definitions are. */
export function checkDefinition(name: string, definition: BeanDefinition): void {
  if (!isObject(definition)) throw malformed(name, {}, 'is not an object.');
  for (const field in definition) {
    if (!Object.hasOwn(RULES, field)) {
      const fix = didYouMean(field, Object.keys(RULES));
      throw malformed(name, definition, `has the unknown option '${field}'.`, fix);
    }
    const value = definition[field as keyof BeanDefinition];
    const rule = RULES[field as keyof BeanDefinition];
    if (value !== undefined && !rule[1](value)) {
      throw malformed(name, definition, `needs ${rule[0]} for '${field}'.`);
    }
  }
  const { inject, constructorArgs, properties, provides } = definition;
  if (inject && constructorArgs) {
    throw malformed(name, definition, "has both 'inject' and 'constructorArgs'.", 'Keep one.');
  }
  if (Array.isArray(inject)) checkEntries(name, definition, inject);
  if (constructorArgs)
    checkEntries(
      name,
      definition,
      constructorArgs.map(({ value }) => value),
    );
  for (const path in properties) checkEntry(name, definition, properties[path], path);
  const misfit = provides ? provides.findIndex((key) => !isKey(key)) : -1;
  if (misfit >= 0) throw notAKey(provides![misfit], `An entry of 'provides' of '${name}'`);
}

export function checkEntries(
  name: string,
  definition: BeanDefinition,
  list: readonly unknown[],
): void {
  for (let index = 0; index < list.length; index++) {
    if (typeof list[index] !== 'function') checkEntry(name, definition, list[index], index);
  }
}

function checkEntry(
  name: string,
  definition: BeanDefinition,
  entry: unknown,
  at: number | string,
): void {
  if (entry !== undefined && !isForeignWiring(entry)) return;
  const point = typeof at === 'number' ? `argument ${at}` : `property '${at}'`;
  if (entry === undefined) {
    const fix = `${IMPORT_CYCLE_FIX} To pass undefined, write literal(undefined).`;
    throw malformed(
      name,
      definition,
      `has undefined as its ${point}.`,
      fix,
      'UNDEFINED_DEPENDENCY',
    );
  }
  const reason = `has, as its ${point}, a token or descriptor of another copy of Vernal.`;
  throw malformed(name, definition, reason, TWO_COPIES_FIX, 'DUPLICATE_PACKAGE');
}

/** Passed on as a plain value, such a thing would fail far from its cause. */
function isForeignWiring(entry: unknown): boolean {
  if (typeof entry !== 'object' || entry === null || isKey(entry) || isWired(entry)) return false;
  const prototype: object | null = Object.getPrototypeOf(entry);
  if (prototype === null || !Object.hasOwn(prototype, Symbol.toStringTag)) return false;
  const tag: unknown = Reflect.get(entry, Symbol.toStringTag);
  return tag === 'Token' || tag === 'Descriptor';
}

export function malformed(
  beanName: string,
  { source }: BeanDefinition,
  fault: string,
  fix?: string,
  code = 'INVALID_DEFINITION',
): BeanDefinitionStoreError {
  const reason = `The definition of '${beanName}' ${fault}`;
  return new BeanDefinitionStoreError(code, reason, { beanName, source, fix });
}
