import type { BeanOptions } from '@vernal/beans';
import type { Class } from '@vernal/core';
import { keyName } from '@vernal/core/internal';
import { ON_ENVIRONMENT, type StagedCondition } from './conditions.js';

/**
 * A class that a factory was given, and whether it counts. A configuration's conditions are decided
 * once, for itself; its beans and imports then follow that decision.
 */
export class Registration {
  readonly type: Class;
  beanName = '';
  /** It counts if any of these does. `undefined` stands for the application itself. */
  readonly #importers: (Registration | undefined)[];
  #state: 'held' | 'admitted' | 'excluded';
  #reason: string | undefined;

  constructor(type: Class, options: BeanOptions, importer: Registration | undefined) {
    this.type = type;
    this.#importers = [importer];
    const isConditional = options.profile !== undefined || options.conditions !== undefined;
    this.#state = isConditional || !this.#isReached() ? 'held' : 'admitted';
  }

  get isExcluded(): boolean {
    return this.#state === 'excluded';
  }

  addImporter(importer: Registration | undefined): void {
    this.#importers.push(importer);
  }

  /** The class's own options, made to wait for an importer and to report their fate. */
  guard(options: BeanOptions): BeanOptions {
    if (this.#state === 'admitted') return options;
    const condition = waitingFor(this.#importers[0], () => this.#isReached());
    condition.onDecided = (reason): void => {
      this.#state = reason === undefined ? 'admitted' : 'excluded';
      this.#reason = reason;
    };
    return withCondition(options, condition);
  }

  /** The options of one of its `@Bean` methods, made to count only if the class does. */
  cover(options: BeanOptions): BeanOptions {
    if (this.#state === 'admitted') return options;
    return withCondition(
      options,
      waitingFor(this, () => this.#state === 'admitted'),
    );
  }

  /** Reads on from "it needs". */
  get description(): string {
    const why = this.#reason === undefined ? '' : `: ${this.#reason}`;
    return `${keyName(this.type)}, which is left out${why}`;
  }

  #isReached(): boolean {
    return this.#importers.some((importer) => !importer || importer.#state === 'admitted');
  }
}

function waitingFor(owner: Registration | undefined, holds: () => boolean): StagedCondition {
  Object.defineProperty(holds, 'description', { get: () => owner?.description });
  return Object.assign(holds, { stage: ON_ENVIRONMENT, waits: true });
}

function withCondition(options: BeanOptions, condition: StagedCondition): BeanOptions {
  return { ...options, conditions: [condition, options.conditions ?? []].flat() };
}
