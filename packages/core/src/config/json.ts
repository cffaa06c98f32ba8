import { defineValue } from '../support/objects.js';
import {
  malformed,
  NO_MAPPING,
  SET_TWICE,
  withEveryDigit,
  withPlainLineBreaks,
  type ConfigDocument,
} from './document.js';
import { beyondLimit, type Limits } from './limits.js';

/** In valid JSON: a line break, a bracket, a string, or another scalar. */
const TOKEN = /[\n[\]{}]|"[^"\\]*(?:\\.[^"\\]*)*"|[\w.+-]+/g;

/**
 * `JSON.parse` decides what is valid. The text is then gone through for what that cannot give:
 * each key's line, every digit of a number, and an error for a repeated key.
 */
export function readJson(written: string, description: string, limits: Limits): ConfigDocument[] {
  const text = withPlainLineBreaks(written);
  try {
    JSON.parse(text);
  } catch {
    const reason = 'This is not valid JSON. Look for a missing or extra comma, quote or bracket.';
    throw malformed(description, firstBadLine(text.trimEnd()), reason);
  }
  const lines = new Map<object, Map<unknown, number>>();
  const top: unknown[] = [];
  const open: object[] = [top];
  let key: string | undefined;
  let line = 1;
  for (const [token] of text.matchAll(TOKEN)) {
    const holder = open.at(-1)!;
    if (token === '\n') line++;
    else if (token === '}' || token === ']') open.pop();
    else if (key === undefined && !Array.isArray(holder)) {
      key = JSON.parse(token) as string;
      if (Object.hasOwn(holder, key)) throw malformed(description, line, SET_TWICE);
      lines.get(holder)!.set(key, line);
    } else {
      if (holder === top && token !== '{' && token !== 'null') {
        throw malformed(description, line, NO_MAPPING);
      }
      const value = valueOf(token);
      if (Array.isArray(holder)) lines.get(holder)?.set(holder.length, line);
      if (Array.isArray(holder)) holder.push(value);
      else defineValue(holder, key!, value);
      key = undefined;
      if (typeof value !== 'object' || value === null) continue;
      if (open.length > limits.depth) throw beyondLimit(`${description}:${line}`, 'depth', limits);
      open.push(value);
      lines.set(value, new Map());
    }
  }
  return [{ properties: (top[0] ?? {}) as Record<string, unknown>, lines }];
}

function valueOf(token: string): unknown {
  if (token === '{') return {};
  if (token === '[') return [];
  const value: unknown = JSON.parse(token);
  return typeof value === 'number' ? withEveryDigit(value, token) : value;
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
