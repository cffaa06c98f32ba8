import { wireText, type Wired } from '../../model/descriptors.js';
import { invalid } from '../document/faults.js';
import type { XmlElement } from '../document/nodes.js';
import { attributeOf, readElement, unknownElement } from '../document/shape.js';
import { trimMarkupSpace } from '../document/text.js';
import { described, isBeans, readSingleValue, textValue } from './single-value.js';
import { flag, TRUE_FALSE_DEFAULT, type Site, type WrittenType } from './site.js';
import { typeNamed } from './type-names.js';

type Entry = readonly [key: Wired, value: Wired];

const COLLECTION = { 'value-type': 'text', merge: TRUE_FALSE_DEFAULT } as const;
const ENTRY = {
  key: 'text',
  'key-ref': 'text',
  value: 'text',
  'value-ref': 'text',
  'value-type': 'text',
} as const;

/** `<list>`, `<array>` or `<set>`. */
export function readSequence(element: XmlElement, site: Site): Wired {
  const attributes = readElement(element, { attributes: COLLECTION, children: 'any' });
  const type = typeNamed(attributes['value-type'], site);
  const kind = element.localName === 'set' ? 'set' : 'list';
  const { children } = described(element);
  const values = children.map((child) => site.readValue(child, element, site, type));
  const items = kind === 'set' ? distinct(values, (value) => value) : values;
  const merge = flag(attributes.merge, site.defaults.merge);
  return wireText({ kind, items, merge, source: element.source });
}

export function readMap(element: XmlElement, site: Site): Wired {
  const attributes = readElement(element, {
    attributes: { ...COLLECTION, 'key-type': 'text' },
    children: 'any',
  });
  const keyType = typeNamed(attributes['key-type'], site);
  const valueType = typeNamed(attributes['value-type'], site);
  const entries = childrenNamed(element, 'entry').map((entry) =>
    readEntry(entry, keyType, valueType, site),
  );
  const merge = flag(attributes.merge, site.defaults.merge);
  const { source } = element;
  return wireText({ kind: 'map', entries: distinct(entries, ([key]) => key), merge, source });
}

function readEntry(
  entry: XmlElement,
  keyType: WrittenType | undefined,
  valueType: WrittenType | undefined,
  site: Site,
): Entry {
  const attributes = readElement(entry, { attributes: ENTRY, children: 'any' });
  if (attributes['value-type'] !== undefined && attributes.value === undefined) {
    throw invalid(attributeOf(entry, 'value-type')!, "Here 'value-type' goes only with 'value'.");
  }
  const { children } = described(entry);
  const keyElements = children.filter((child) => isBeans(child, 'key'));
  for (const key of keyElements) readElement(key, { children: 'any' });
  const key = {
    subject: "The entry's key",
    attributes: ['key', 'key-ref'],
    children: keyElements.flatMap((element) => described(element).children),
    type: keyType,
  } as const;
  const value = {
    subject: 'The entry',
    attributes: ['value', 'value-ref'],
    children: children.filter((child) => !isBeans(child, 'key')),
    type: typeNamed(attributes['value-type'], site) ?? valueType,
  } as const;
  return [readSingleValue(entry, key, site), readSingleValue(entry, value, site)];
}

export function readProps(element: XmlElement, site: Site): Wired {
  const attributes = readElement(element, { attributes: COLLECTION, children: 'any' });
  const type = typeNamed(attributes['value-type'], site);
  const entries = childrenNamed(element, 'prop').map((prop): Entry => {
    const { key } = readElement(prop, { attributes: { key: 'required' }, text: true });
    return [textValue(key, prop), textValue(trimMarkupSpace(prop.text), prop, type)];
  });
  const merge = flag(attributes.merge, site.defaults.merge);
  const { source } = element;
  return wireText({ kind: 'props', entries: distinct(entries, ([key]) => key), merge, source });
}

function childrenNamed(element: XmlElement, localName: string): XmlElement[] {
  const { children } = described(element);
  const other = children.find((child) => !isBeans(child, localName));
  if (other) throw unknownElement(other, element, [localName, 'description']);
  return children;
}

/**
 * The last of each run of equal items, in the place of the first. As in Spring they are compared
 * as written, so a set that names a prototype twice makes it once.
 */
function distinct<T>(items: readonly T[], keyOf: (item: T) => Wired): T[] {
  return [...new Map(items.map((item) => [identityOf(keyOf(item)), item])).values()];
}

function identityOf(wired: Wired): unknown {
  if (wired.kind === 'ref') return `ref ${wired.toParent} ${wired.target}`;
  return wired.kind === 'value' && !wired.type ? `value ${wired.text}` : wired;
}
