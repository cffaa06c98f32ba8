import { VernalError } from '@vernal/core';
import type { JobLease } from './lock.js';
import { sleep, unlessAborted } from './timers.js';

export interface LeaseTerms {
  readonly duration: number;
  /** When the lease was asked for, by `performance.now()`. The lock counts from a later moment. */
  readonly askedAt: number;
  onRenewalFailed(error: unknown): void;
  onLost(reason: VernalError): void;
}

/**
 * Renews a lease three times in its duration, until `done` is aborted. The lease is lost when
 * another replica has the job, or could have it because no renewal came through in time.
 */
export function keepLease(lease: JobLease, terms: LeaseTerms, done: AbortSignal): void {
  const { duration } = terms;
  let isLost = false;
  const isOver = (): boolean => done.aborted || isLost;
  let expiry: ReturnType<typeof setTimeout> | undefined;

  const lose = (why: string): void => {
    if (isOver()) return;
    isLost = true;
    terms.onLost(new VernalError('LEASE_LOST', `The job's lease of ${duration} ms ${why}.`));
  };
  const confirm = (askedAt: number): void => {
    clearTimeout(expiry);
    const left = Math.max(askedAt + duration - performance.now(), 0);
    expiry = setTimeout(lose, left, 'ran out before it could be renewed');
  };
  const renew = async (): Promise<void> => {
    const askedAt = performance.now();
    const isHeld = await unlessAborted(lease.renew(), done);
    if (!isHeld) lose('ran out, and another replica has taken the job');
    else if (!isOver()) confirm(askedAt);
  };
  const renewRegularly = async (): Promise<void> => {
    for (;;) {
      await sleep(duration / 3, done);
      if (isOver()) return;
      await renew().catch(terms.onRenewalFailed);
    }
  };

  confirm(terms.askedAt);
  done.addEventListener('abort', () => clearTimeout(expiry));
  void renewRegularly();
}
