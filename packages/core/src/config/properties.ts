import { Properties, type PropertiesNode } from 'properties-file/parser';
import { malformed, withPlainLineBreaks, type ConfigDocument } from './document.js';

const ADDED_LINES = 1;
/** A comment, a line that holds nothing but a backslash, or an entry with its continuations. */
const LOGICAL_LINE = /[ \t\f]*(?:[#!][^\r\n]*|(\\)(?=[\r\n].)|(?:[^\\\r\n]|\\\r\n|\\.?)*)/gs;

/** Parses the text of a `.properties` file as Java does. `description` names it in errors. */
export function parseProperties(text: string, description = 'properties'): Map<string, string> {
  const nodes = parse(text, description).filter((node) => node.type === 'property');
  return new Map(nodes.map(({ key, value }) => [key, value]));
}

/** As in Spring Boot, a line `#---` starts a new document. */
export function readProperties(text: string, description: string): ConfigDocument[] {
  const newDocument = (): { properties: Map<string, string>; lines: Map<string, number> } => ({
    properties: new Map(),
    lines: new Map(),
  });
  const documents = [newDocument()];
  for (const node of parse(text, description)) {
    if (node.type === 'comment' && /^[#!]---\s*$/.test(node.rawLine)) documents.push(newDocument());
    if (node.type !== 'property') continue;
    const { properties, lines } = documents.at(-1)!;
    properties.set(node.key, node.value);
    lines.set(node.key, node.startingLineNumber - ADDED_LINES);
  }
  return documents;
}

function nodesOf(text: string): PropertiesNode[] {
  // To Java, a continuation that starts an entry is a blank line. The library makes it an entry.
  const plain = text.replace(LOGICAL_LINE, (line, isEmpty) => (isEmpty ? ' ' : line));
  // The added line keeps a leading U+FEFF as text: a byte-order mark is the decoder's to remove.
  return new Properties(`\n${plain}`).nodes;
}

function parse(text: string, description: string): PropertiesNode[] {
  try {
    return nodesOf(text);
  } catch {
    // The library's error has no line and quotes the text, so it is not kept as the cause.
    const reason = 'A \\u needs four hexadecimal digits. Write a plain backslash as \\\\.';
    throw malformed(description, lineOfBadEscape(text), reason);
  }
}

/** With no `u` in it the text parses, into the same entries. Each is then tried as it was. */
function lineOfBadEscape(text: string): number {
  const lines = withPlainLineBreaks(text).split('\n');
  for (const node of nodesOf(text.replaceAll('u', '_'))) {
    if (node.type !== 'property') continue;
    const line = node.startingLineNumber - ADDED_LINES;
    try {
      nodesOf(lines.slice(line - 1, node.endingLineNumber - ADDED_LINES).join('\n'));
    } catch {
      return line;
    }
  }
  return lines.length;
}
