import { Properties, type PropertiesNode } from 'properties-file/parser';
import { malformed, withPlainLineBreaks, type ConfigDocument } from './document.js';

type PropertyNode = PropertiesNode & { type: 'property' };

const ACTIVATION = /^(?:vernal|spring)\.config\.activate\./i;
const ADDED_LINES = 1;
/** A comment, a line that holds nothing but a backslash, or an entry with its continuations. */
const LOGICAL_LINE =
  /[ \t\f]*(?:[#!][^\r\n]*|(\\)(?=[\r\n].)|[^\\\r\n]*(?:(?:\\\r\n|\\.?)[^\\\r\n]*)*)/gs;

/** Parses the text of a `.properties` file as Java does. `description` names it in errors. */
export function parseProperties(text: string, description = 'properties'): Map<string, string> {
  const nodes = parse(text, description).filter((node) => node.type === 'property');
  return new Map(nodes.map(({ key, value }) => [key, value]));
}

/**
 * As in Spring Boot, a line `#---` starts a new document. Beside another comment it is most likely
 * part of a banner, and starts one only if an activation key follows.
 */
export function readProperties(text: string, description: string): ConfigDocument[] {
  const nodes = parse(text, description);
  const parts: { isCertain: boolean; entries: PropertyNode[] }[] = [
    { isCertain: true, entries: [] },
  ];
  for (const [at, node] of nodes.entries()) {
    if (node.type === 'property') parts.at(-1)!.entries.push(node);
    if (node.type !== 'comment' || !/^[#!]---\s*$/.test(node.rawLine)) continue;
    const isBeside = [nodes[at - 1], nodes[at + 1]].some(
      (it) => it?.type === 'comment' && it.rawLine.trimStart()[0] === node.rawLine[0],
    );
    parts.push({ isCertain: !isBeside, entries: [] });
  }
  const documents: ConfigDocument[] = [];
  let properties = new Map<string, string>();
  let lines = new Map<string, number>();
  for (const { isCertain, entries } of parts) {
    if (isCertain || entries.some(({ key }) => ACTIVATION.test(key))) {
      [properties, lines] = [new Map(), new Map()];
      documents.push({ properties, lines: new Map([[properties, lines]]) });
    }
    for (const { key, value, startingLineNumber } of entries) {
      properties.set(key, value);
      lines.set(key, startingLineNumber - ADDED_LINES);
    }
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
