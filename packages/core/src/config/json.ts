import { malformed, withPlainLineBreaks, type ConfigDocument } from './document.js';
import { readYaml } from './yaml.js';

/**
 * `JSON.parse` decides what is valid. Since JSON is YAML, that reader then gives what `JSON.parse`
 * cannot: each key's line, every digit of a number, and an error for a repeated key.
 */
export function readJson(text: string, description: string): ConfigDocument[] {
  try {
    JSON.parse(text);
  } catch {
    const reason = 'This is not valid JSON. Look for a missing or extra comma, quote or bracket.';
    throw malformed(description, firstBadLine(withPlainLineBreaks(text).trimEnd()), reason);
  }
  // In valid JSON a tab is only ever white space.
  return readYaml(text.replaceAll('\t', ' '), description);
}

/** Not every message has a position, so this looks for the shortest start that is already wrong. */
function firstBadLine(text: string): number {
  const lines = text.split('\n');
  let [low, high] = [1, lines.length];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (couldGoOn(`${lines.slice(0, middle).join('\n')}\n`)) low = middle + 1;
    else high = middle;
  }
  return low;
}

function couldGoOn(start: string): boolean {
  try {
    JSON.parse(start);
    return true;
  } catch (error) {
    const { message } = error as SyntaxError;
    const position = /at position (\d+)/.exec(message)?.[1];
    return position ? Number(position) >= start.length : /end of JSON|EOF/.test(message);
  }
}
