import type { Condition, ConditionContext, KeySource } from '@vernal/beans';
import { invalidArgument, keyFrom, notAKey } from '@vernal/beans/internal';
import { ConversionError, type Environment } from '@vernal/core';
import {
  addWarning,
  isKey,
  isPlainObject,
  keyName,
  requireKnownOptions,
} from '@vernal/core/internal';

/** The options of {@link onProperty}. */
export interface PropertyConditionOptions {
  /**
   * The value it must have, in any letter case. By default, any but `false`. For `true` or `false`
   * the text is converted, so `on`, `yes` and `1` are true.
   */
  readonly havingValue?: string | number | boolean;
  /** Whether the condition holds when the property is not set. By default it does not. */
  readonly matchIfMissing?: boolean;
}

/** When a condition is decided. One with no stage, a user's own, is taken to ask about beans. */
export const ON_ENVIRONMENT = 0;
export const ON_BEANS = 1;
const ON_MISSING_BEANS = 2;

/** A condition of our own, which tells more about itself. */
export interface StagedCondition extends Condition {
  readonly stage?: number;
  /** It may come to hold once another definition is admitted. */
  readonly waits?: boolean;
  /** Is told the fate of its definition: why it was left out, or nothing if it was admitted. */
  onDecided?(reason: string | undefined): void;
}

/** Holds if the property is set, to anything but `false` or else to `havingValue`. */
export function onProperty(key: string, options: PropertyConditionOptions = {}): Condition {
  if (typeof key !== 'string' || key === '' || !isPlainObject(options as unknown)) {
    const fix = "For example: onProperty('cache.kind', { havingValue: 'redis' }).";
    throw invalidArgument("onProperty() takes a property's key, and an object of options.", fix);
  }
  requireKnownOptions('onProperty()', options, ['havingValue', 'matchIfMissing']);
  const { havingValue, matchIfMissing = false } = options;
  const wanted = havingValue === undefined ? 'set, and not false' : `'${havingValue}'`;
  const holds = ({ environment }: ConditionContext): boolean => {
    const found = environment.getProperty(key)?.toLowerCase();
    if (found === undefined) return matchIfMissing;
    if (typeof havingValue === 'boolean') return flagOf(environment, key) === havingValue;
    if (havingValue !== undefined) return found === `${havingValue}`.toLowerCase();
    if (found !== 'false' && /^\s*(?:false|off|no|0)\s*$/.test(found)) {
      const fault = `onProperty('${key}') holds although the property is '${found}', since only 'false' switches it off.`;
      addWarning(environment, `${fault} For a flag, give { havingValue: true }.`);
    }
    return found !== 'false';
  };
  const description = `the property '${key}' to be ${wanted}`;
  return Object.assign(holds, { stage: ON_ENVIRONMENT, description });
}

/** Text that is neither true nor false matches neither. */
function flagOf(environment: Environment, key: string): boolean | undefined {
  try {
    return environment.getProperty(key, Boolean);
  } catch (error) {
    if (!(error instanceof ConversionError)) throw error;
    addWarning(environment, `onProperty('${key}') does not hold. ${error.message}`);
    return undefined;
  }
}

/** Holds if a bean of this name or type is defined, wherever in the order it is registered. */
export function onBean(nameOrKey: string | KeySource): Condition {
  return beanCondition('onBean', nameOrKey, true);
}

/** Holds if no bean of this name or type is defined. It is decided after all other conditions. */
export function onMissingBean(nameOrKey: string | KeySource): Condition {
  return beanCondition('onMissingBean', nameOrKey, false);
}

function beanCondition(caller: string, target: string | KeySource, present: boolean): Condition {
  const isName = typeof target === 'string';
  if (!isName && !isKey(target)) throw notAKey(target, `The argument of ${caller}()`);
  const holds = (context: ConditionContext): boolean =>
    context.hasBean(isName ? target : keyFrom(target)) === present;
  const describe = (): string => {
    const bean = isName ? `bean named '${target}'` : `bean of type ${keyName(keyFrom(target))}`;
    return present ? `a ${bean}` : `there to be no ${bean}`;
  };
  // A getter, since a function that stands for a key cannot be called yet.
  return Object.assign(Object.defineProperty(holds, 'description', { get: describe }), {
    stage: present ? ON_BEANS : ON_MISSING_BEANS,
  });
}
