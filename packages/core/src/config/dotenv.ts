import { malformed, withPlainLineBreaks } from './document.js';

const ASSIGNMENT = /^\s*(?:export\s+)?([\p{L}\p{N}_.-]+)\s*=(.*)$/su;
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
  const start = rest.trimStart();
  const [quote] = /^["'`]/.exec(start) ?? [];
  // A `#` with no space before it is part of the value, as in a password or a URL.
  if (!quote) return rest.split(/\s#/, 1)[0]!.trim();
  const rows: string[] = [];
  let row = start.slice(1);
  let end;
  for (; (end = closingQuote(row, quote)) === -1; row = nextRow()) rows.push(row);
  if (!BLANK_OR_COMMENT.test(row.slice(end + 1))) return undefined;
  const text = [...rows, row.slice(0, end)].join('\n');
  if (quote !== '"') return text;
  return text.replace(/\\([nrt"\\])/g, (_, mark: string) => ESCAPES[mark] ?? mark);
}

function closingQuote(row: string, quote: string): number {
  for (let at = 0; at < row.length; at++) {
    if (row[at] === quote) return at;
    if (row[at] === '\\' && quote === '"') at++;
  }
  return -1;
}
