import { VernalError } from '../errors.js';
import { didYouMean } from './near-matches.js';

/** Refuses a misspelt option, which would otherwise be ignored. `owner` names what takes them. */
export function requireKnownOptions(owner: string, options: object, known: string[]): void {
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown === undefined) return;
  const hint = didYouMean(unknown, known) ?? `Its options are ${known.join(', ')}.`;
  throw new VernalError('INVALID_ARGUMENT', `${owner} has no option '${unknown}'. ${hint}`);
}
