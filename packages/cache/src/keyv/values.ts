import { VernalError } from '@vernal/core';
import { DevalueError, parse, stringify } from 'devalue';
import type { CacheEntry } from '../store.js';

/** Without these, a `Buffer` would come back as a plain `Uint8Array`. */
const REDUCERS = {
  Buffer: (value: unknown) => globalThis.Buffer?.isBuffer(value) && [value.toString('base64')],
};
const REVIVERS = { Buffer: ([text]: [string]) => Buffer.from(text, 'base64') };

/** Refuses what would not come back as it was, such as an instance of a class. */
export function encode(value: unknown): string {
  try {
    return stringify(value, REDUCERS);
  } catch (cause) {
    const place = cause instanceof DevalueError ? `result${cause.path}` : 'result';
    const reason = `Only plain data can be copied to Keyv, and '${place}' is not`;
    throw new VernalError('VALUE_NOT_CACHEABLE', `${reason}: ${(cause as Error)?.message}.`, {
      cause,
    });
  }
}

/** An entry that cannot be read is a miss, and the load that follows replaces it. */
export function decode(text: string): CacheEntry | undefined {
  try {
    return { value: parse(text, REVIVERS) };
  } catch {
    return undefined;
  }
}
