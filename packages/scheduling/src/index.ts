export { enableScheduling, type SchedulingOptions } from './enable-scheduling.js';
export { localLock } from './local-lock.js';
export type { JobLease, JobLock } from './lock.js';
export { Scheduled, type ScheduledDecorator, type ScheduledOptions } from './scheduled.js';
