import { VernalError } from '../errors.js';

/** A property as a file gives it. */
export interface Entry {
  readonly key: string;
  readonly value: unknown;
  readonly line: number;
}

/** A file cannot be parsed. `reason` must quote nothing from it, since any line may be secret. */
export function malformed(description: string, line: number, reason: string): VernalError {
  return new VernalError('MALFORMED_CONFIGURATION', `${description}:${line}: ${reason}`);
}
