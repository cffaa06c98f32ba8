import { defineValue } from '@vernal/core/internal';
import type {
  BeanDefinition,
  ConstructorArgument,
  Qualifier,
  ReplacedMethod,
} from '../../model/bean-definition.js';
import { invalid } from '../document/faults.js';
import type { XmlNode } from '../document/nodes.js';

/** The parts of a definition that a bean's children give, while they are being gathered. */
export interface Draft {
  constructorArgs?: ConstructorArgument[];
  properties?: Record<string, unknown>;
  qualifiers?: Qualifier[];
  lookupMethods?: Record<string, string | undefined>;
  replacedMethods?: ReplacedMethod[];
  attributes?: Record<string, unknown>;
}

/** Refuses a second value for a property. */
export function addProperty(draft: Draft, name: string, value: unknown, node: XmlNode): void {
  const properties = (draft.properties ??= {});
  if (Object.hasOwn(properties, name)) throw invalid(node, `The property '${name}' is set twice.`);
  defineValue(properties, name, value);
}

/** Refuses a second value for an index or a name. */
export function addArgument(draft: Draft, argument: ConstructorArgument, node: XmlNode): void {
  const list = (draft.constructorArgs ??= []);
  for (const by of ['index', 'name'] as const) {
    const id = argument[by];
    if (id === undefined || !list.some((other) => other[by] === id)) continue;
    throw invalid(node, `Two arguments have the ${by} '${id}'.`);
  }
  list.push(argument);
}

/** A copy of the definition with one more property. */
export function withProperty(
  definition: BeanDefinition,
  name: string,
  value: unknown,
  node: XmlNode,
): BeanDefinition {
  const draft = { properties: { ...definition.properties } };
  addProperty(draft, name, value, node);
  return { ...definition, ...draft };
}

/** A copy of the definition with one more argument. */
export function withArgument(
  definition: BeanDefinition,
  argument: ConstructorArgument,
  node: XmlNode,
): BeanDefinition {
  const draft = { constructorArgs: [...(definition.constructorArgs ?? [])] };
  addArgument(draft, argument, node);
  return { ...definition, ...draft };
}

/** The object without the entries that are `undefined`. */
export function compact<T extends object>(object: T): T {
  const result = {} as T;
  for (const key in object) if (object[key] !== undefined) result[key] = object[key];
  return result;
}
