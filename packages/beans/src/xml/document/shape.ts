import { didYouMean } from '@vernal/core/internal';
import type { BeanDefinitionStoreError } from '../../model/errors/errors.js';
import { faultAt, invalid } from './faults.js';
import type { XmlAttribute, XmlElement } from './nodes.js';

/** `required` is text that is there and not blank. A list gives the words that are allowed. */
export type AttributeType = 'text' | 'required' | 'boolean' | 'integer' | readonly string[];

/** What an element may hold. By default, nothing. */
export interface ElementShape {
  readonly attributes?: Readonly<Record<string, AttributeType>>;
  /** The local names of the children, in the element's own namespace, or `any` for no check. */
  readonly children?: readonly string[] | 'any';
  /** Whether it may hold text. */
  readonly text?: boolean;
}

/** The attributes of an element of this shape. */
// prettier-ignore
export type AttributeValues<S extends ElementShape, A = S['attributes']> = {
  readonly [Name in keyof A]:
    A[Name] extends 'required' ? string
    : A[Name] extends 'boolean' ? boolean | undefined
    : A[Name] extends 'integer' ? number | undefined
    : A[Name] extends readonly (infer Word)[] ? Word | undefined
    : string | undefined;
};

/** Checks an element against its shape, and gives its attributes. */
export function readElement<const S extends ElementShape>(
  element: XmlElement,
  shape: S,
): AttributeValues<S> {
  const { attributes: types = {}, children = [], text = false } = shape;
  const values: Record<string, unknown> = {};
  for (const attribute of element.attributes) {
    const type = Object.hasOwn(types, attribute.name) ? types[attribute.name] : undefined;
    if (type === undefined) throw unknownAttribute(element, attribute, Object.keys(types));
    values[attribute.name] = convert(attribute, type);
  }
  for (const name in types) {
    if (types[name] !== 'required' || values[name] !== undefined) continue;
    throw invalid(element, `<${element.name}> needs the attribute '${name}'.`);
  }
  if (children !== 'any') checkChildren(element, children);
  if (!text) refuseText(element);
  return values as AttributeValues<S>;
}

function convert(attribute: XmlAttribute, type: AttributeType): unknown {
  if (type === 'text') return attribute.value;
  const word = attribute.value.trim();
  const wrong = (expected: string, fix?: string): BeanDefinitionStoreError =>
    invalid(attribute, `'${attribute.name}' must be ${expected}, not '${word}'.`, fix);
  if (type === 'required') {
    if (word === '') throw invalid(attribute, `'${attribute.name}' must not be empty.`);
    return attribute.value;
  }
  if (type === 'integer') {
    if (!/^[+-]?\d{1,15}$/.test(word)) throw wrong('a whole number');
    return Number(word);
  }
  if (type === 'boolean') {
    // XML Schema also allows 1, but Spring then takes it for false. No reading of it is safe.
    if (word === 'true' || word === 'false' || word === '0') return word === 'true';
    throw wrong('true or false', didYouMean(word, ['true', 'false']));
  }
  if (!type.includes(word)) throw wrong(`one of ${type.join(', ')}`, didYouMean(word, type));
  return word;
}

function checkChildren(element: XmlElement, allowed: readonly string[]): void {
  for (const child of element.children) {
    if (child.namespace === element.namespace && allowed.includes(child.localName)) continue;
    throw unknownElement(child, element, allowed);
  }
}

function refuseText(element: XmlElement): void {
  const text = element.text.trim();
  if (text === '') return;
  const shown = text.length > 40 ? `${text.slice(0, 40)}...` : text;
  throw invalid(element, `<${element.name}> cannot hold text, but holds '${shown}'.`);
}

function unknownAttribute(
  element: XmlElement,
  attribute: XmlAttribute,
  known: readonly string[],
): BeanDefinitionStoreError {
  const reason = `<${element.name}> has no attribute '${attribute.name}'.`;
  const fix = suggest(attribute.localName, known, 'It takes no attributes.');
  return faultAt(attribute, 'XML_UNKNOWN_ATTRIBUTE', reason, { fix });
}

/** The error for an element that is not one of `known`, the local names allowed in its place. */
export function unknownElement(
  element: XmlElement,
  parent: XmlElement,
  known: readonly string[],
): BeanDefinitionStoreError {
  const fix = known.includes(element.localName)
    ? `It is in ${showNamespace(element)}, and <${parent.name}> is in ${showNamespace(parent)}.`
    : suggest(element.localName, known, 'No such element belongs here.');
  const reason = `<${element.name}> is not allowed in <${parent.name}>.`;
  return faultAt(element, 'XML_UNKNOWN_ELEMENT', reason, { fix });
}

function showNamespace({ namespace }: XmlElement): string {
  return namespace === '' ? 'no namespace' : `the namespace ${namespace}`;
}

function suggest(name: string, known: readonly string[], ifNone: string): string {
  return didYouMean(name, known) ?? (known.length > 0 ? `Allowed: ${known.join(', ')}.` : ifNone);
}

/** The attribute of this name and no namespace. */
export function attributeOf(element: XmlElement, name: string): XmlAttribute | undefined {
  return element.attributes.find((attribute) => attribute.name === name);
}
