import { BeansError } from '@vernal/beans';
import { hostOf } from '@vernal/beans/internal';
import { showNames } from '@vernal/core/internal';
import type { Generation } from '../refresh/generation.js';

/** Where a generation is in its life. It only moves forward. */
export type Status = 'new' | 'refreshing' | 'active' | 'closing' | 'closed' | 'failed';

const STATES: Readonly<Record<Status, string>> = {
  new: 'has not been refreshed',
  refreshing: 'is still being refreshed',
  active: 'has been refreshed',
  closing: 'is being closed',
  closed: 'is closed',
  failed: 'failed to refresh',
};

export function notActive(method: string, status: Status): BeansError {
  const isEarly = status === 'new' || status === 'refreshing';
  return new BeansError(
    'CONTEXT_NOT_ACTIVE',
    `${method} was called on a context that ${STATES[status]}.`,
    {
      fix: isEarly ? "First 'await context.refresh()'." : undefined,
    },
  );
}

export function cannotRefresh(status: Status, isRefreshable: boolean): BeansError {
  return new BeansError(
    'CONTEXT_ALREADY_REFRESHED',
    `refresh() was called on a context that ${STATES[status]}.`,
    {
      fix: isRefreshable
        ? 'Wait until that has ended.'
        : 'An ApplicationContext refreshes once. Make a new one.',
    },
  );
}

export function tooLate(method: string, status: Status): BeansError {
  return new BeansError(
    'CONTEXT_ALREADY_REFRESHED',
    `${method} was called on a context that ${STATES[status]}.`,
    {
      fix: 'Call it before refresh().',
    },
  );
}

export function parentNotActive(status: Status): BeansError {
  return new BeansError('PARENT_NOT_ACTIVE', `The parent context ${STATES[status]}.`, {
    fix: 'Refresh a parent before its children, and close it after them.',
  });
}

export function closedMeanwhile(status: Status): BeansError {
  const work = status === 'refreshing' ? 'refresh' : 'start';
  return new BeansError('CONTEXT_CLOSED', `The context was closed before its ${work} had ended.`);
}

/** Names what the refresh was waiting for. */
export function aborted({ container, progress }: Generation, cause: unknown): BeansError {
  const beans = hostOf(container).pendingBeanNames();
  const calls = [...progress.waitingFor];
  const awaited = calls.slice(0, 8).map(({ description }) => description);
  if (beans.length > 0) awaited.unshift(`the creation of ${showNames(beans)}`);
  const detail = awaited.length > 0 ? ` while it waited for ${awaited.join(', and for ')}` : '';
  const beanName = beans.at(-1) ?? calls[0]?.beanName;
  return new BeansError('REFRESH_ABORTED', `The refresh was aborted${detail}.`, {
    beanName,
    cause,
  });
}
