import { wireText, type Wired } from '../../model/descriptors.js';
import { invalid } from '../document/faults.js';
import type { XmlElement } from '../document/nodes.js';
import { BEANS_NAMESPACE } from '../document/parse-document.js';
import { attributeOf, readElement, unknownElement } from '../document/shape.js';
import { readBean } from './bean.js';
import { readMap, readProps, readSequence } from './collections.js';
import { readForeignElement } from './foreign.js';
import { reference, textValue } from './single-value.js';
import type { Site, WrittenType } from './site.js';
import { typeNamed } from './type-names.js';

type ValueReader = (element: XmlElement, site: Site, defaultType?: WrittenType) => Wired;

const READERS = new Map<string, ValueReader>([
  ['bean', readInnerBean],
  ['ref', readRef],
  ['idref', readIdref],
  ['value', readText],
  ['null', readNull],
  ['array', readSequence],
  ['list', readSequence],
  ['set', readSequence],
  ['map', readMap],
  ['props', readProps],
]);

/** Reads any element that stands where a value does. */
export const readValue: Site['readValue'] = (element, parent, site, defaultType) => {
  if (element.namespace !== BEANS_NAMESPACE) return readForeignValue(element, parent, site);
  const read = READERS.get(element.localName);
  if (!read) throw unknownElement(element, parent, [...READERS.keys()]);
  return read(element, site, defaultType);
};

function readInnerBean(element: XmlElement, site: Site): Wired {
  const { name, definition } = readBean(element, site);
  return wireText({ kind: 'inner', definition, name, source: element.source });
}

function readForeignValue(element: XmlElement, parent: XmlElement, site: Site): Wired {
  const { source } = element;
  if (site.leftOut) return wireText({ kind: 'literal', value: null, source });
  const definition = readForeignElement(element, parent, site);
  if (!definition)
    throw invalid(element, `<${element.name}> gives no value, and belongs in <beans>.`);
  const name = attributeOf(element, 'id')?.value || undefined;
  return wireText({ kind: 'inner', definition, name, source });
}

function readRef(element: XmlElement): Wired {
  // `local` is what files older than Spring 4 write for a bean of the same file.
  const { bean, local, parent } = readElement(element, {
    attributes: { bean: 'text', parent: 'text', local: 'text' },
  });
  return reference(soleName(element, [bean, local, parent]), element, Boolean(parent));
}

function readIdref(element: XmlElement): Wired {
  const { bean, local } = readElement(element, { attributes: { bean: 'text', local: 'text' } });
  return wireText({
    kind: 'idref',
    name: soleName(element, [bean, local]),
    source: element.source,
  });
}

function soleName(element: XmlElement, attributes: readonly (string | undefined)[]): string {
  const names = attributes.filter((name) => name?.trim());
  if (names.length === 1) return names[0]!;
  const reason = `<${element.name}> must name one bean, and names ${names.length}.`;
  throw invalid(element, reason, `Write <${element.name} bean="name"/>.`);
}

function readText(element: XmlElement, site: Site, defaultType?: WrittenType): Wired {
  const { type } = readElement(element, { attributes: { type: 'text' }, text: true });
  return textValue(element.text, element, typeNamed(type, site) ?? defaultType);
}

function readNull(element: XmlElement): Wired {
  readElement(element, {});
  return wireText({ kind: 'literal', value: null, source: element.source });
}
