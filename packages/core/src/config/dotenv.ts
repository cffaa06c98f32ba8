import { malformed, withPlainLineBreaks } from './document.js';

const ASSIGNMENT = /^\s*(?:export\s+)?([\p{L}\p{N}_.-]+)\s*=(.*)$/su;
const QUOTED = /^(?:"((?:[^"\\]|\\.)*)"|'([^']*)'|`([^`]*)`)(.*)$/s;
const BLANK_OR_COMMENT = /^\s*(?:#|$)/;
const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t' };

/**
 * The variables of a `.env` file. The usual parsers skip a line that they cannot read, or join it
 * to the next; this one refuses it.
 */
export function readDotenv(
  text: string,
  description: string,
): { variables: Map<string, string>; lines: Map<string, number> } {
  const variables = new Map<string, string>();
  const lines = new Map<string, number>();
  const rows = withPlainLineBreaks(text).split('\n').entries();
  for (const [index, row] of rows) {
    if (BLANK_OR_COMMENT.test(row)) continue;
    const refuse = (reason: string): never => {
      throw malformed(description, index + 1, reason);
    };
    const [, name, rest] = ASSIGNMENT.exec(row) ?? refuse('Write NAME=value, or a # comment.');
    const nextRow = (): string => rows.next().value?.[1] ?? refuse('A quote is never closed.');
    const value = readValue(rest!, nextRow) ?? refuse('Text follows the closing quote.');
    variables.set(name!, value);
    lines.set(name!, index + 1);
  }
  return { variables, lines };
}

function readValue(rest: string, nextRow: () => string): string | undefined {
  let text = rest.trimStart();
  // A `#` with no space before it is part of the value, as in a password or a URL.
  if (!/^["'`]/.test(text)) return rest.split(/\s#/, 1)[0]!.trim();
  let match;
  while (!(match = QUOTED.exec(text))) text += `\n${nextRow()}`;
  const [, double, single, backticked, after] = match;
  if (!BLANK_OR_COMMENT.test(after!)) return undefined;
  const unescaped = double?.replace(/\\([nrt"\\])/g, (_, mark: string) => ESCAPES[mark] ?? mark);
  return unescaped ?? single ?? backticked;
}
