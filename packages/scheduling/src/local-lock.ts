import type { JobLock } from './lock.js';

/** A lock in this process's memory, for tests and for a service that runs as a single process. */
export function localLock(): JobLock {
  const claims = new Map<string, { nextTick: number; heldUntil: number }>();
  return {
    now: async () => Date.now(),
    async acquire(job, tick, lease) {
      const last = claims.get(job);
      if (last && (tick < last.nextTick || Date.now() < last.heldUntil)) return undefined;
      const claim = { nextTick: tick + 1, heldUntil: Date.now() + lease };
      claims.set(job, claim);
      return {
        async renew() {
          claim.heldUntil = Date.now() + lease;
          return claims.get(job) === claim;
        },
        async release(pause) {
          if (claims.get(job) !== claim) return;
          const nextTick = Math.max(claim.nextTick, Date.now() + pause);
          claims.set(job, { nextTick, heldUntil: -Infinity });
        },
      };
    },
  };
}
