import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { inspect, isDeepStrictEqual } from 'node:util';

export const SETS = ['container', 'expression', 'pointcut', 'config', 'transactions'];

const ownFolder = (set) => fileURLToPath(new URL(set, import.meta.url));

/** Every case of every `*.jsonl` in the folder, which by default is the project's copy. */
export function readCases(set, folder = ownFolder(set)) {
  const files = readdirSync(folder).filter((name) => name.endsWith('.jsonl'));
  return files.sort().flatMap((name) => {
    const lines = readFileSync(join(folder, name), 'utf8').split('\n');
    return lines.flatMap((line, index) => {
      try {
        return line.trim() === '' ? [] : [JSON.parse(line.trim())];
      } catch (cause) {
        throw new Error(`${join(folder, name)}:${index + 1} is not JSON: ${cause.message}`, {
          cause,
        });
      }
    });
  });
}

/**
 * Runs a case, and describes the first place where it departs from the recording, if it does.
 * A set's runner exports `run(testCase, folder)`, which gives a result shaped like `expected`.
 */
export async function check(set, testCase, folder = ownFolder(set)) {
  const { run } = await import(`./runners/${set}.js`);
  try {
    return firstDifference(testCase.expected, await run(testCase, folder), 'result');
  } catch (error) {
    return `threw ${error?.stack ?? error}`;
  }
}

function firstDifference(expected, actual, place) {
  if (isDeepStrictEqual(expected, actual)) return undefined;
  if ([expected, actual].every((value) => typeof value === 'object' && value !== null)) {
    for (const key of new Set([...Object.keys(expected), ...Object.keys(actual)])) {
      const difference = firstDifference(expected[key], actual[key], `${place}.${key}`);
      if (difference) return difference;
    }
  }
  return `${place}: expected ${inspect(expected)}, got ${inspect(actual)}`;
}
