import type { Properties } from '../environment/property-source.js';
import { VernalError } from '../errors.js';

/** A file's properties, or those of one part of a file that has several. */
export interface ConfigDocument {
  readonly properties: Properties;
  /** The line of each key, by its flat name. */
  readonly lines: ReadonlyMap<string, number>;
}

/** A file cannot be parsed. `reason` must quote no value, since any of them may be secret. */
export function malformed(description: string, line: number, reason: string): VernalError {
  return new VernalError('MALFORMED_CONFIGURATION', `${description}:${line}: ${reason}`);
}

/** The text with `\n` for every kind of line break. */
export function withPlainLineBreaks(text: string): string {
  return text.replace(/\r\n?/g, '\n');
}
