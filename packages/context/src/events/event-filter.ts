import { BeanExpressionError, BeansError } from '@vernal/beans';
import { keyFrom, notAKey } from '@vernal/beans/internal';
import type { Class } from '@vernal/core';
import { showThrown } from '@vernal/core/internal';
import { parseExpression, type ExpressionLimits } from '@vernal/expression';
import type { EventListenerOptions, EventType } from './contracts.js';

/** The events that a listener wants. */
export interface EventFilter {
  readonly classes: readonly Class[];
  wants(event: object): boolean;
}

export const LISTENER_OPTIONS = ['order', 'condition', 'executor'];

/** Checks what a listener asks for, and makes its filter. `subject` names the listener in errors. */
export function eventFilter(
  subject: string,
  type: EventType,
  { order, condition, executor }: EventListenerOptions<never>,
  limits: ExpressionLimits | undefined,
): EventFilter {
  if (order !== undefined && (typeof order !== 'number' || Number.isNaN(order))) {
    throw invalidListener(`The order of ${subject} must be a number.`);
  }
  if (executor !== undefined && typeof executor !== 'function') {
    throw invalidListener(`The executor of ${subject} must be a function.`);
  }
  const classes = [type].flat().map((source) => eventClass(subject, source));
  if (classes.length === 0) throw invalidListener(`${subject} lists no event class.`);
  const matches = (event: object): boolean =>
    classes.some((it) => it === Object || event instanceof it);
  if (condition === undefined) return { classes, wants: matches };
  const test =
    typeof condition === 'string' ? parseCondition(subject, condition, limits) : condition;
  if (typeof test !== 'function') {
    throw invalidListener(`The condition of ${subject} must be a function or an expression.`);
  }
  const wants = (event: object): boolean => {
    if (!matches(event)) return false;
    const answer: unknown = test(event as never);
    if (typeof answer === 'boolean') return answer;
    // A promise would count as true, and so would let every event through.
    throw invalidListener(
      `The condition of ${subject} gave a value of type ${typeof answer}, not a boolean.`,
    );
  };
  return { classes, wants };
}

export function invalidListener(reason: string, fix?: string): BeansError {
  return new BeansError('INVALID_LISTENER', reason, { fix });
}

function eventClass(subject: string, source: Class | (() => Class)): Class {
  const key = source === undefined ? undefined : keyFrom(source);
  if (key === undefined) throw notAKey(key, `The event class of ${subject}`);
  if (typeof key !== 'function')
    throw invalidListener(`${subject} must name the event by its class.`);
  return key;
}

/** The event has the names that it has in Spring: `event`, `#event`, `#a0`, `#p0` and `args[0]`. */
function parseCondition(
  subject: string,
  text: string,
  limits: ExpressionLimits | undefined,
): (event: object) => unknown {
  const guarded = <T>(step: () => T): T => {
    try {
      return step();
    } catch (cause) {
      const reason = `The condition of ${subject} failed: ${showThrown(cause)}`;
      throw new BeanExpressionError('LISTENER_CONDITION_FAILED', reason, { cause });
    }
  };
  const expression = guarded(() => parseExpression(text, { limits }));
  return (event) => {
    const variables = { event, a0: event, p0: event };
    return guarded(() =>
      expression.getValue({ event, args: [event] }, { variables, trusted: true }),
    );
  };
}
