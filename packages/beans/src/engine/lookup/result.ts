// A lookup gives its bean at once if it can, and otherwise the task that is making the bean.

import { isKey, isObject, keyName } from '@vernal/core/internal';
import { BeansError } from '../../model/errors/errors.js';
import { Task } from '../../runtime/task.js';
import { leaveUnfinished } from './interrupted.js';

/** The bean of a lookup, for a caller that cannot wait. */
export function takeNow(started: unknown, ...request: unknown[]): unknown {
  if (!(started instanceof Task)) return started;
  if (started.state === 'running') leaveUnfinished(started, request);
  return started.takeNow();
}

/** The bean of a lookup, or a promise of it, fit to be an async function's result. */
export function takeWhenReady(started: unknown, target: unknown): unknown {
  if (!(started instanceof Task)) return promisable(started, target);
  if (started.state !== 'running') return promisable(started.take(), target);
  return started.settled.then(() => promisable(started.take(), target));
}

function promisable(bean: unknown, target: unknown): unknown {
  if (!isObject(bean) || typeof (bean as { then?: unknown }).then !== 'function') return bean;
  const beanName = typeof target === 'string' ? target : undefined;
  const subject = isKey(target)
    ? `The ${keyName(target)}`
    : beanName
      ? `'${beanName}'`
      : 'The bean';
  const reason = `${subject} has a 'then' method, so a promise would call that and not deliver it.`;
  throw new BeansError('THENABLE_BEAN', reason, {
    beanName,
    fix: 'It has been made now: take it with getBean, or have it injected.',
  });
}
