import { typeName } from '@vernal/core/internal';
import type {
  BeanDefinition,
  ConstructorArgument,
  Qualifier,
  ReplacedMethod,
} from '../../definition/bean-definition.js';
import { invalid } from '../document/faults.js';
import type { XmlElement, XmlNode } from '../document/nodes.js';
import { readElement, unknownElement } from '../document/shape.js';
import { described, isBeans, readSingleValue } from './single-value.js';
import type { Site } from './site.js';
import { builtInType, typeNamed } from './type-names.js';

/** Gives the bean's definition with one more member. */
type MemberReader = (element: XmlElement, definition: BeanDefinition, site: Site) => BeanDefinition;

const READERS = new Map<string, MemberReader>([
  ['constructor-arg', readConstructorArgument],
  ['property', readProperty],
  ['qualifier', readQualifier],
  ['lookup-method', readLookupMethod],
  ['replaced-method', readReplacedMethod],
  ['meta', (element, definition) => readMeta(element, definition, '')],
]);

/** The annotations whose value is a plain qualifier. */
const PLAIN_QUALIFIER =
  /^((org\.springframework\.beans\.factory\.annotation\.)?Qualifier|((javax|jakarta)\.inject\.)?Named)$/;

const KEY_AND_VALUE = { attributes: { key: 'required', value: 'text' } } as const;

/** Reads a child of `<bean>` that is in the `beans` schema. */
export function readMember(
  element: XmlElement,
  bean: XmlElement,
  definition: BeanDefinition,
  site: Site,
): BeanDefinition {
  const read = READERS.get(element.localName);
  if (!read) throw unknownElement(element, bean, [...READERS.keys(), 'description']);
  return read(element, definition, site);
}

/** The definition with one more property. It refuses a second value for one. */
export function withProperty(
  definition: BeanDefinition,
  name: string,
  value: unknown,
  node: XmlNode,
): BeanDefinition {
  const { properties = {} } = definition;
  if (Object.hasOwn(properties, name)) throw invalid(node, `The property '${name}' is set twice.`);
  return { ...definition, properties: { ...properties, [name]: value } };
}

/** The definition with one more argument. It refuses a second value for an index or a name. */
export function withArgument(
  definition: BeanDefinition,
  argument: ConstructorArgument,
  node: XmlNode,
): BeanDefinition {
  const { constructorArgs = [] } = definition;
  for (const by of ['index', 'name'] as const) {
    const id = argument[by];
    if (id === undefined || !constructorArgs.some((other) => other[by] === id)) continue;
    throw invalid(node, `Two arguments have the ${by} '${id}'.`);
  }
  return { ...definition, constructorArgs: [...constructorArgs, argument] };
}

/** The object without the entries that are `undefined`. */
export function compact<T extends object>(object: T): T {
  return Object.fromEntries(Object.entries(object).filter(([, it]) => it !== undefined)) as T;
}

function readConstructorArgument(
  element: XmlElement,
  definition: BeanDefinition,
  site: Site,
): BeanDefinition {
  const { index, name, type } = readElement(element, {
    attributes: { index: 'integer', name: 'text', type: 'text', value: 'text', ref: 'text' },
    children: 'any',
  });
  if (index !== undefined && index < 0) throw invalid(element, `The index ${index} is negative.`);
  const { children } = described(element);
  const value = readSingleValue(element, { subject: 'The argument', children }, site);
  const argument = { index, name: name || undefined, type: typeNamed(type, site), value };
  return withArgument(definition, compact(argument), element);
}

function readProperty(element: XmlElement, definition: BeanDefinition, site: Site): BeanDefinition {
  const { name } = readElement(element, {
    attributes: { name: 'required', value: 'text', ref: 'text' },
    children: 'any',
  });
  const all = described(element).children;
  const children = all.filter((child) => !isBeans(child, 'meta'));
  const value = readSingleValue(element, { subject: `The property '${name}'`, children }, site);
  return all
    .filter((child) => isBeans(child, 'meta'))
    .reduce(
      (result, meta) => readMeta(meta, result, `${name}@`),
      withProperty(definition, name, value, element),
    );
}

function readMeta(element: XmlElement, definition: BeanDefinition, prefix: string): BeanDefinition {
  const { key, value = '' } = readElement(element, KEY_AND_VALUE);
  return { ...definition, attributes: { ...definition.attributes, [prefix + key]: value } };
}

function readQualifier(element: XmlElement, definition: BeanDefinition): BeanDefinition {
  const { type = 'Qualifier', value } = readElement(element, {
    attributes: { type: 'text', value: 'text' },
    children: ['attribute'],
  });
  if (type.trim() === '') throw invalid(element, "A qualifier's 'type' must not be empty.");
  const attributes = element.children.map((child) => {
    const { key, value = '' } = readElement(child, KEY_AND_VALUE);
    if (key === 'type')
      throw invalid(child, "The key 'type' is kept for the qualifier's own type.");
    return [key, value] as const;
  });
  const isPlain = PLAIN_QUALIFIER.test(type) && attributes.length === 0;
  const qualifier: Qualifier =
    isPlain && value ? value : { type, ...(value && { value }), ...Object.fromEntries(attributes) };
  return { ...definition, qualifiers: [...(definition.qualifiers ?? []), qualifier] };
}

function readLookupMethod(element: XmlElement, definition: BeanDefinition): BeanDefinition {
  const { name, bean } = readElement(element, { attributes: { name: 'required', bean: 'text' } });
  const lookupMethods = { ...definition.lookupMethods, [name]: bean || undefined };
  return { ...definition, lookupMethods };
}

function readReplacedMethod(element: XmlElement, definition: BeanDefinition): BeanDefinition {
  const { name, replacer } = readElement(element, {
    attributes: { name: 'required', replacer: 'required' },
    children: ['arg-type'],
  });
  const argumentTypes = element.children.map((child) => {
    const { match } = readElement(child, { attributes: { match: 'text' }, text: true });
    const part = match?.trim() || child.text.trim();
    if (part === '') throw invalid(child, `<${child.name}> needs a part of a type's name.`);
    const type = builtInType(part);
    return type ? typeName(type === 'integer' ? Number : type) : part;
  });
  const replaced: ReplacedMethod = {
    method: name,
    replacer,
    ...(argumentTypes.length > 0 && { argumentTypes }),
  };
  return { ...definition, replacedMethods: [...(definition.replacedMethods ?? []), replaced] };
}
