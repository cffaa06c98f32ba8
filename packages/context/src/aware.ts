import type { Environment, ResourceLoader } from '@vernal/core';
import type { ApplicationContext } from './application-context.js';
import type { ApplicationEventPublisher } from './events/contracts.js';
import type { MessageSource } from './messages/message-source.js';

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
