import type { Properties } from '../environment/property-source.js';
import type { Lines } from '../environment/tree/flatten.js';
import { VernalError } from '../errors.js';

/** A file's properties, or those of one part of a file that has several. */
export interface ConfigDocument {
  readonly properties: Properties;
  readonly lines: Lines;
}

/** A file cannot be parsed. `reason` must quote no value, since any of them may be secret. */
export function malformed(description: string, line: number, reason: string): VernalError {
  return new VernalError('MALFORMED_CONFIGURATION', `${description}:${line}: ${reason}`);
}

/** The text with `\n` for every kind of line break. */
export function withPlainLineBreaks(text: string): string {
  return text.replace(/\r\n?/g, '\n');
}

export const SET_TWICE = 'This key is set twice.';
export const NO_MAPPING = "The top level must be 'key: value' pairs.";

/** A version 1.10, a postcode 01234 and a long id would each lose digits as a number. */
export function withEveryDigit(value: number, written: string): number | string {
  const isPlain = /^[+-]?[\d.]+(?:e[+-]?\d+)?$|^0x/i.test(written);
  return isPlain && String(value) !== written ? written : value;
}
