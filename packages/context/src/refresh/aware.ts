import type { Environment, ResourceLoader } from '@vernal/core';
import { hasMethod } from '@vernal/core/internal';
import { value, type BeanPostProcessor } from '@vernal/beans';
import { CONTEXT_AWARE, ONLY_FOR } from '@vernal/beans/internal';
import type { ApplicationContext } from '../application-context.js';
import type { ApplicationEventPublisher } from '../events/contracts.js';
import type { MessageSource } from '../messages/message-source.js';
import type { Generation } from './generation.js';

/** Is given the context's environment. */
export interface EnvironmentAware {
  setEnvironment(environment: Environment): void;
}

/** Is given a function that resolves `${...}` and `#{...}` as a definition's text would be. */
export interface EmbeddedValueResolverAware {
  setEmbeddedValueResolver(resolver: (text: string) => string | null): void;
}

/** Is given the context's way to find files. */
export interface ResourceLoaderAware {
  setResourceLoader(resourceLoader: ResourceLoader): void;
}

/** Is given the context, to publish events with. */
export interface ApplicationEventPublisherAware {
  setApplicationEventPublisher(publisher: ApplicationEventPublisher): void;
}

/** Is given the context, to get messages from. */
export interface MessageSourceAware {
  setMessageSource(messageSource: MessageSource): void;
}

/** Is given the context. */
export interface ApplicationContextAware {
  setApplicationContext(context: ApplicationContext): void;
}

/** Hands the context's parts to the beans that ask for them, in Spring's order. */
export class AwareProcessor implements BeanPostProcessor {
  readonly [ONLY_FOR] = CONTEXT_AWARE;
  readonly #offers: readonly (readonly [method: string, part: unknown])[];

  constructor(
    context: ApplicationContext,
    { beanFactory, environment, resourceLoader }: Generation,
  ) {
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
