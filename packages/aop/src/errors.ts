import { VernalError } from '@vernal/core';
import { didYouMean } from '@vernal/core/internal';

/** A pointcut, advisor, aspect or proxy is set up wrongly. */
export class AopConfigError extends VernalError {
  override get name(): string {
    return 'AopConfigError';
  }
}

/** A call through a proxy could not be carried out as its advice asked. */
export class AopInvocationError extends VernalError {
  override get name(): string {
    return 'AopInvocationError';
  }
}

export const IMPORT_CYCLE_HINT = 'If it is undefined, two files may import each other.';

export function invalidArgument(message: string): AopConfigError {
  return new AopConfigError('INVALID_ARGUMENT', message);
}

/** Refuses a misspelt option, which would otherwise be ignored. `known` is a list of words. */
export function checkOptions(owner: string, options: object, known: string): void {
  const names = known.split(' ');
  if (typeof options !== 'object' || options === null) {
    throw invalidArgument(`${owner} takes an object with the options ${names.join(', ')}.`);
  }
  for (const name of Object.keys(options)) {
    if (names.includes(name)) continue;
    const fix = didYouMean(name, names) ?? `Use ${names.join(', ')}.`;
    throw invalidArgument(`${owner} has no option '${name}'. ${fix}`);
  }
}
