import type { ApplicationContext } from '../application-context.js';

/** What a context publishes about itself. A parent's listeners hear its children's too. */
export abstract class ApplicationContextEvent {
  constructor(readonly context: ApplicationContext) {}
}

/** The singletons are made, and those that start by themselves have started. */
export class ContextRefreshedEvent extends ApplicationContextEvent {}

/** `start()` has started the lifecycle beans. */
export class ContextStartedEvent extends ApplicationContextEvent {}

/** `stop()` has stopped the lifecycle beans. */
export class ContextStoppedEvent extends ApplicationContextEvent {}

/** The context is about to stop and destroy its beans. They can all still be used. */
export class ContextClosedEvent extends ApplicationContextEvent {}
