import { DOMParser, type Attr, type Element, type Node } from '@xmldom/xmldom';
import type { SourceLocation } from '../../model/bean-definition.js';
import { faultAt } from './faults.js';
import type { XmlAttribute, XmlElement } from './nodes.js';
import { screen, type LocatedText } from './screen.js';

export const BEANS_NAMESPACE = 'http://www.springframework.org/schema/beans';

/** Attributes for parsers, editors and validators. They say nothing about beans. */
const MARKUP_ATTRIBUTES: Readonly<Record<string, readonly string[]>> = {
  'http://www.w3.org/2001/XMLSchema-instance': ['schemaLocation', 'noNamespaceSchemaLocation'],
  'http://www.w3.org/XML/1998/namespace': ['lang', 'space'],
};
const DECLARATIONS = 'http://www.w3.org/2000/xmlns/';

/** The root element. It never reads a schema, a DTD or anything else but the text. */
export function parseDocument(raw: string, file: SourceLocation, maxDepth: number): XmlElement {
  const document = new SourceText(raw.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n'), file);
  screen(document, maxDepth);
  const root = buildTree(document);
  // Under the old DOCTYPE form, Spring's own elements are in no namespace.
  return toElement(root, document, root.namespaceURI ? '' : BEANS_NAMESPACE);
}

class SourceText implements LocatedText {
  readonly #lineStarts = [0];

  constructor(
    readonly text: string,
    readonly file: SourceLocation,
  ) {
    for (let at = 0; (at = text.indexOf('\n', at) + 1) > 0;) this.#lineStarts.push(at);
  }

  placeOf(offset: number, latestLine = this.#lineStarts.length): SourceLocation {
    let line = latestLine;
    while (this.#lineStarts[line - 1]! > offset) line--;
    return this.#place(line, offset - this.#lineStarts[line - 1]! + 1);
  }

  placeOfNode({ lineNumber, columnNumber }: Partial<Node>): SourceLocation {
    return this.#place(lineNumber || 1, columnNumber ?? 1);
  }

  /** The parser gives the place of the value, which comes after the name. */
  placeOfAttribute({ name, lineNumber = 1, columnNumber = 1 }: Attr): SourceLocation {
    const value = this.#lineStarts[lineNumber - 1]! + columnNumber - 1;
    return this.placeOf(this.text.lastIndexOf(name, value - name.length), lineNumber);
  }

  #place(line: number, column: number): SourceLocation {
    const { file, url } = this.file;
    return url === undefined ? { file, line, column } : { file, url, line, column };
  }
}

function buildTree(document: SourceText): Element {
  let fault: Error | undefined;
  const parser = new DOMParser({
    // Done already. The parser's own rule is XML 1.1's, and would change U+2028 in a value.
    normalizeLineEndings: (text) => text,
    onError(_level, message, { locator }: { locator: Partial<Node> }) {
      // Decoding is strict, so this character is one that the file really has.
      if (message.startsWith('Unicode replacement character')) return;
      const source = document.placeOfNode(locator);
      throw (fault ??= faultAt({ source }, 'XML_MALFORMED', explain(message)));
    },
  });
  try {
    return parser.parseFromString(document.text, 'text/xml').documentElement!;
  } catch (error) {
    throw fault ?? error;
  }
}

function explain(message: string): string {
  if (message.includes('prefix is non-null and namespace is null')) {
    return 'A prefix in this tag is not declared. Add its xmlns:prefix="..." to <beans>.';
  }
  if (message.includes('xml declaration which is only at the start')) {
    return 'Nothing may come before <?xml ...?>, not even a blank line.';
  }
  return `This is not well-formed XML: ${message.slice(0, 200)}`;
}

function toElement(element: Element, document: SourceText, noNamespace: string): XmlElement {
  const children: XmlElement[] = [];
  let text = '';
  for (let node = element.firstChild; node; node = node.nextSibling) {
    if (node.nodeType === node.ELEMENT_NODE) {
      children.push(toElement(node as Element, document, noNamespace));
    } else if (node.nodeType === node.TEXT_NODE || node.nodeType === node.CDATA_SECTION_NODE) {
      text += node.nodeValue;
    }
  }
  return {
    name: element.tagName,
    localName: element.localName!,
    namespace: element.namespaceURI || noNamespace,
    source: document.placeOfNode(element),
    attributes: [...element.attributes].filter(isContent).map((it) => toAttribute(it, document)),
    children,
    text,
  };
}

function isContent({ namespaceURI, localName }: Attr): boolean {
  if (!namespaceURI || !Object.hasOwn(MARKUP_ATTRIBUTES, namespaceURI)) {
    return namespaceURI !== DECLARATIONS;
  }
  return !MARKUP_ATTRIBUTES[namespaceURI]!.includes(localName!);
}

function toAttribute(attribute: Attr, document: SourceText): XmlAttribute {
  const { name, localName, namespaceURI, value } = attribute;
  const source = document.placeOfAttribute(attribute);
  return { name, localName: localName!, namespace: namespaceURI ?? '', value, source };
}
