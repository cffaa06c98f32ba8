import { wireText, type Wired } from '../../model/descriptors.js';
import { invalid } from '../document/faults.js';
import type { XmlElement, XmlNode } from '../document/nodes.js';
import { BEANS_NAMESPACE } from '../document/parse-document.js';
import { attributeOf, readElement } from '../document/shape.js';
import { trimMarkupSpace } from '../document/text.js';
import type { Site, WrittenType } from './site.js';

export function textValue(text: string, { source }: XmlNode, type?: WrittenType): Wired {
  return wireText(type ? { kind: 'value', text, type, source } : { kind: 'value', text, source });
}

export function reference(name: string, node: XmlNode, toParent = false): Wired {
  if (name.trim() === '') throw invalid(node, `'${node.name}' must name a bean.`);
  return wireText({ kind: 'ref', target: name, evaluated: true, toParent, source: node.source });
}

/** Whether the element is the one of this name in the `beans` schema. */
export function isBeans(element: XmlElement, localName: string): boolean {
  return element.localName === localName && element.namespace === BEANS_NAMESPACE;
}

/** The text of the element's `<description>`, and its other children. */
export function described(element: XmlElement): { description?: string; children: XmlElement[] } {
  const texts: string[] = [];
  const children: XmlElement[] = [];
  for (const child of element.children) {
    if (isBeans(child, 'description')) {
      readElement(child, { text: true });
      texts.push(trimMarkupSpace(child.text));
    } else children.push(child);
  }
  return { description: texts.length > 0 ? texts.join('\n') : undefined, children };
}

/** The three ways in which an element can give one value. */
export interface ValueForms {
  /** What is being given, for messages: `The property 'name'`. */
  readonly subject: string;
  /** The attributes that hold text and a bean's name. */
  readonly attributes?: readonly [text: string, ref: string];
  readonly children: readonly XmlElement[];
  readonly type?: WrittenType;
}

/** The value that the element gives, in exactly one of the ways. */
export function readSingleValue(element: XmlElement, forms: ValueForms, site: Site): Wired {
  const { subject, attributes: names = ['value', 'ref'], children, type } = forms;
  const [text, ref] = names.map((name) => attributeOf(element, name));
  const values = children.map((child) => site.readValue(child, element, site, type));
  if (text) values.push(textValue(text.value, text, type));
  if (ref) values.push(reference(ref.value, ref));
  if (values.length === 1) return values[0]!;
  const reason = `${subject} is given ${values.length === 0 ? 'no' : 'more than one'} value.`;
  throw invalid(element, reason, `Give it '${names[0]}', '${names[1]}' or one element.`);
}
