// The top of the engine. Steps yield requests for beans, and this turns each into more steps.

import type { Container } from '../container.js';
import { PRODUCT_TYPE, type BeanRequest } from '../runtime/request.js';
import { Task, type Resumable } from '../runtime/task.js';
import { createDirectly, createInner, obtain } from './obtain.js';
import { probeFactory } from './probe.js';

export function drive({ record, options }: BeanRequest): Resumable {
  if (options === PRODUCT_TYPE) return probeFactory(record);
  if (options.isInner) return createInner(record, options);
  return createDirectly(record, options) ?? obtain(record, options);
}

/** The result, or an `AsyncBeanError` if it cannot be had at once. */
export function runSync<T>(container: Container, work: Resumable<T>): T {
  return new Task(container, work, drive).takeNow();
}

export function runAsync<T>(container: Container, work: Resumable<T>): Promise<T> {
  return new Task(container, work, drive).takeLater();
}

/** The result if it can be had at once, or else a promise of it. */
export function runEagerly<T>(container: Container, work: Resumable<T>): T | Promise<T> {
  const task = new Task(container, work, drive);
  return task.state === 'running' ? task.takeLater() : task.take();
}
