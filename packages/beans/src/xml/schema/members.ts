import { defineValue, typeName } from '@vernal/core/internal';
import { invalid } from '../document/faults.js';
import type { XmlElement } from '../document/nodes.js';
import { BEANS_NAMESPACE } from '../document/parse-document.js';
import { readElement, unknownElement } from '../document/shape.js';
import { addArgument, addProperty, compact, type Draft } from './draft.js';
import { described, isBeans, readSingleValue } from './single-value.js';
import type { Site } from './site.js';
import { builtInType, typeNamed } from './type-names.js';

const READERS = new Map<string, (element: XmlElement, draft: Draft, site: Site) => void>([
  ['constructor-arg', readConstructorArgument],
  ['property', readProperty],
  ['qualifier', readQualifier],
  ['lookup-method', readLookupMethod],
  ['replaced-method', readReplacedMethod],
  ['meta', (element, draft) => readMeta(element, draft, '')],
]);

/** The annotations whose value is a plain qualifier. */
const PLAIN_QUALIFIER =
  /^((org\.springframework\.beans\.factory\.annotation\.)?Qualifier|((javax|jakarta)\.inject\.)?Named)$/;

const KEY_AND_VALUE = { attributes: { key: 'required', value: 'text' } } as const;

/** Reads those of a bean's children that are in the `beans` schema. */
export function readMembers(children: readonly XmlElement[], bean: XmlElement, site: Site): Draft {
  const draft: Draft = {};
  for (const child of children) {
    if (child.namespace !== BEANS_NAMESPACE) continue;
    const read = READERS.get(child.localName);
    if (!read) throw unknownElement(child, bean, [...READERS.keys(), 'description']);
    read(child, draft, site);
  }
  return draft;
}

function readConstructorArgument(element: XmlElement, draft: Draft, site: Site): void {
  const { index, name, type } = readElement(element, {
    attributes: { index: 'integer', name: 'text', type: 'text', value: 'text', ref: 'text' },
    children: 'any',
  });
  if (index !== undefined && index < 0) throw invalid(element, `The index ${index} is negative.`);
  const { children } = described(element);
  const value = readSingleValue(element, { subject: 'The argument', children }, site);
  const argument = { index, name: name || undefined, type: typeNamed(type, site), value };
  addArgument(draft, compact(argument), element);
}

function readProperty(element: XmlElement, draft: Draft, site: Site): void {
  const { name } = readElement(element, {
    attributes: { name: 'required', value: 'text', ref: 'text' },
    children: 'any',
  });
  const children: XmlElement[] = [];
  for (const child of described(element).children) {
    if (isBeans(child, 'meta')) readMeta(child, draft, `${name}@`);
    else children.push(child);
  }
  const value = readSingleValue(element, { subject: `The property '${name}'`, children }, site);
  addProperty(draft, name, value, element);
}

function readMeta(element: XmlElement, draft: Draft, prefix: string): void {
  const { key, value = '' } = readElement(element, KEY_AND_VALUE);
  defineValue((draft.attributes ??= {}), prefix + key, value);
}

function readQualifier(element: XmlElement, draft: Draft): void {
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
  (draft.qualifiers ??= []).push(
    isPlain && value ? value : { type, ...(value && { value }), ...Object.fromEntries(attributes) },
  );
}

function readLookupMethod(element: XmlElement, draft: Draft): void {
  const { name, bean } = readElement(element, { attributes: { name: 'required', bean: 'text' } });
  defineValue((draft.lookupMethods ??= {}), name, bean || undefined);
}

function readReplacedMethod(element: XmlElement, draft: Draft): void {
  const { name, replacer } = readElement(element, {
    attributes: { name: 'required', replacer: 'required' },
    children: ['arg-type'],
  });
  const argumentTypes = element.children.map(readArgumentType);
  (draft.replacedMethods ??= []).push({
    method: name,
    replacer,
    ...(argumentTypes.length > 0 && { argumentTypes }),
  });
}

function readArgumentType(element: XmlElement): string {
  const { match } = readElement(element, { attributes: { match: 'text' }, text: true });
  const part = match?.trim() || element.text.trim();
  if (part === '') throw invalid(element, `<${element.name}> needs a part of a type's name.`);
  const type = builtInType(part);
  return type ? typeName(type === 'integer' ? Number : type) : part;
}
