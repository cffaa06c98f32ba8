/** What replicas share so that each tick of an exclusive job runs once. Times are milliseconds. */
export interface JobLock {
  /** The time on the clock that all replicas go by, since 1970. */
  now(): Promise<number>;
  /**
   * Claims a tick, and holds the job for `lease` from now. Gives nothing if this tick or a later
   * one was claimed before, or if the job is still held.
   */
  acquire(job: string, tick: number, lease: number): Promise<JobLease | undefined>;
}

/** One replica's hold on a job. Once another replica has acquired the job, it changes nothing. */
export interface JobLease {
  /** Holds the job for another lease from now. Gives `false` if another replica has acquired it. */
  renew(): Promise<boolean>;
  /** Ends the hold. No tick that is earlier than `pause` from now can be claimed afterwards. */
  release(pause: number): Promise<void>;
}
