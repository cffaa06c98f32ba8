// The debug log, the timings and an `ApplicationStartup` watch creations. None changes how one runs.

import type { Key } from '@vernal/core';
import { keyName, now, showThrown } from '@vernal/core/internal';
import type { ApplicationStartup, StartupStep } from '../model/contracts.js';
import type { BeanRecord } from '../registry/record.js';
import type { Creation } from './creation.js';

/** Watches one creation. */
export class Observation {
  readonly #startedAt = now();
  #timeInOthers = 0;

  constructor(
    readonly isLogged: boolean,
    readonly step: StartupStep | undefined,
  ) {}

  /** Takes time that went into another bean off this bean's own. */
  discount(milliseconds: number): void {
    this.#timeInOthers += milliseconds;
  }

  end({ container, record, parent, state, outcome }: Creation): void {
    const total = now() - this.#startedAt;
    const hasFailed = state === 'failed';
    parent?.observation?.discount(total);
    if (!hasFailed && !record.wasMade)
      record.noteTimes(this.#startedAt, total, Math.max(0, total - this.#timeInOthers));
    if (this.isLogged)
      container.logger.debug?.(
        `${hasFailed ? 'Failed to create' : 'Finished creating'} '${record.name}'`,
      );
    if (this.step) endStep(this.step, hasFailed ? (outcome as Error) : undefined);
  }
}

/** A bean that is made again and again is logged and timed only the first time. */
export function observe({
  container,
  record,
  plan,
  parent,
  request,
}: Creation): Observation | undefined {
  const isLogged = plan.isSingleton || !record.wasMade;
  const { startup } = container.settings;
  if (!isLogged && !startup && !parent?.observation) return undefined;
  if (isLogged) container.logger.debug?.(`Creating the ${plan.scope} bean '${record.name}'`);
  return new Observation(isLogged, startup && startStep(startup, record.name, request.type));
}

export function startStep(startup: ApplicationStartup, beanName: string, type?: Key): StartupStep {
  const step = startup.start('vernal.beans.instantiate');
  step.tag('beanName', beanName);
  if (type) step.tag('beanType', keyName(type));
  return step;
}

export function endStep(step: StartupStep, error?: Error): void {
  if (error) {
    step.tag('exception', error.name);
    step.tag('message', showThrown(error));
  }
  step.end();
}

export function logHit({ container, name }: BeanRecord): void {
  container.logger.debug?.(`Using the cached singleton '${name}'`);
}
