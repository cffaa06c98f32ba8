import { value, type BeanPostProcessor } from '@vernal/beans';
import { limitToRole } from '@vernal/beans/internal';
import { hasMethod } from '@vernal/core/internal';
import type { ApplicationContext } from '../application-context.js';
import type { Generation } from './generation.js';

/** Hands the context's parts to the beans that ask for them, in Spring's order. */
export class AwareProcessor implements BeanPostProcessor {
  readonly #offers: readonly (readonly [method: string, part: unknown])[];

  constructor(
    context: ApplicationContext,
    { beanFactory, environment, resourceLoader }: Generation,
  ) {
    limitToRole(this, 'contextAware');
    const resolveText = (text: string): string | null =>
      beanFactory.resolveDependency(value(text)) ?? null;
    this.#offers = [
      ['setEnvironment', environment],
      ['setEmbeddedValueResolver', resolveText],
      ['setResourceLoader', resourceLoader],
      ['setApplicationEventPublisher', context],
      ['setMessageSource', context],
      ['setApplicationContext', context],
    ];
  }

  postProcessBeforeInitialization(bean: unknown): void {
    for (const [method, part] of this.#offers) {
      if (hasMethod(bean, method)) bean[method]!(part);
    }
  }
}
