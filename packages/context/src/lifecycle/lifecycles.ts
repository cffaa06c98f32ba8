import { hasMethod } from '@vernal/core/internal';
import type { Container } from '@vernal/beans/internal';
import { callee, failureOf } from '../support/failures.js';
import type { Progress } from '../support/progress.js';
import { findReplacement } from '../support/replacements.js';
import { pendingResult } from '../support/results.js';
import type { LifecycleProcessor } from './contracts.js';
import { DefaultLifecycleProcessor } from './default-lifecycle-processor.js';

const BEAN_NAME = 'lifecycleProcessor';

/** Has the lifecycle beans started and stopped: by the application's processor, if it has one. */
export class Lifecycles {
  readonly standard: DefaultLifecycleProcessor;
  readonly #container: Container;
  readonly #progress: Progress;
  #replacement: LifecycleProcessor | undefined;
  #isRunning = false;

  constructor(container: Container, progress: Progress, timeoutPerPhase: number) {
    this.#container = container;
    this.#progress = progress;
    this.standard = new DefaultLifecycleProcessor(container, progress, timeoutPerPhase);
  }

  get isRunning(): boolean {
    const replacement = this.#replacement;
    return hasMethod(replacement, 'isRunning') ? replacement.isRunning() : this.#isRunning;
  }

  /** A refresh starts the `automatic` ones. It goes no further than the first failure. */
  async start(which: 'all' | 'automatic'): Promise<void> {
    if (which === 'automatic') await this.#findReplacement();
    const method = which === 'all' ? 'start' : 'onRefresh';
    const proceed = (): Promise<void> => this.standard.start(which);
    const bean = this.#replacement;
    if (hasMethod(bean, method)) {
      const call = callee('START_FAILED', method, BEAN_NAME);
      await this.#progress.call(call, () => pendingResult(bean[method](proceed), bean));
    } else {
      await proceed();
    }
    this.#progress.checkpoint();
    this.#isRunning = true;
  }

  /** Stops every running bean, whatever fails. Gives the failures. */
  async stop(method: 'stop' | 'onClose' = 'stop'): Promise<unknown[]> {
    const errors: unknown[] = [];
    const proceed = async (): Promise<void> => void errors.push(...(await this.standard.stop()));
    const bean = this.#replacement;
    if (hasMethod(bean, method)) {
      const call = callee('STOP_FAILED', method, BEAN_NAME);
      await this.#progress
        .waitFor(call, () => pendingResult(bean[method](proceed), bean))
        .catch((thrown: unknown) => errors.push(failureOf(call, thrown)));
    } else {
      await proceed();
    }
    this.#isRunning = false;
    return errors;
  }

  async #findReplacement(): Promise<void> {
    this.#replacement = await findReplacement<LifecycleProcessor>(this.#container, BEAN_NAME);
    if (this.#replacement) this.standard.replacedBy(BEAN_NAME);
  }
}
