import { Properties } from 'properties-file/parser';
import { malformed, type Entry } from './entry.js';

/** Parses the text of a `.properties` file as Java does. `description` names it in errors. */
export function parseProperties(text: string, description = 'properties'): Map<string, string> {
  return new Map(readProperties(text, description).map(({ key, value }) => [key, value]));
}

/** Every property of the file, in order. */
export function readProperties(text: string, description: string): (Entry & { value: string })[] {
  try {
    return parse(text).map(({ key, value, line }) => ({ key, value, line }));
  } catch {
    // The library's error has no line and quotes the text, so it is not kept as the cause.
    const reason = 'A \\u needs four hexadecimal digits. Write a plain backslash as \\\\.';
    throw malformed(description, lineOfBadEscape(text), reason);
  }
}

function parse(text: string): (Entry & { value: string; lastLine: number })[] {
  // The blank line keeps a leading U+FEFF as text: a byte-order mark is the decoder's to remove.
  return new Properties(`\n${text}`).getProperties().map((node) => ({
    key: node.key,
    value: node.value,
    line: node.startingLineNumber - 1,
    lastLine: node.endingLineNumber - 1,
  }));
}

/** With no `u` in it the text parses, into the same entries. Each is then tried as it was. */
function lineOfBadEscape(text: string): number {
  const lines = text.split(/\r\n?|\n/);
  for (const { line, lastLine } of parse(text.replaceAll('u', '_'))) {
    try {
      parse(lines.slice(line - 1, lastLine).join('\n'));
    } catch {
      return line;
    }
  }
  return lines.length;
}
