import {
  AutowiredAnnotationBeanPostProcessor,
  BeanFactory,
  InitDestroyAnnotationBeanPostProcessor,
} from '@vernal/beans';
import { hostOf } from '@vernal/beans/internal';
import {
  Environment,
  PlaceholderError,
  ResourceLoader,
  type Class,
  type TypeSpec,
} from '@vernal/core';
import { classOf, resolveCollection, superclassOf } from '@vernal/core/internal';
import { StandardBeanExpressionResolver } from '@vernal/expression';
import { checkNewBeans } from '../annotations/requirements/checker.js';
import type { ApplicationContext } from '../application-context.js';
import { APPLICATION_EVENT_PUBLISHER } from '../events/contracts.js';
import { CONTEXT_LOGGER } from '../logger.js';
import { namesWithoutCreating } from '../support/find-beans.js';
import { AwareProcessor } from './aware-processor.js';
import type { Generation } from './generation.js';

/** Sets what the application may replace, and so comes before any of its registrations. */
export function installDefaults(context: ApplicationContext, generation: Generation): void {
  const { beanFactory, container, environment, settings } = generation;
  beanFactory.setBeanExpressionResolver(
    new StandardBeanExpressionResolver({ limits: settings.expressionLimits }),
  );
  beanFactory.setConversionService(environment.conversionService);
  // Spring adds this late, and only if there is no other. Here it stands down for any other
  // instead, so that the processors themselves can have placeholders.
  const isAlone = (): boolean => container.settings.valueResolvers.length === 1;
  const resolve = (text: string): string => (isAlone() ? resolveIn(environment, text) : text);
  resolve.resolveCollection = (text: string, type: TypeSpec): unknown =>
    isAlone() ? resolveCollection(environment, text, type) : undefined;
  beanFactory.addEmbeddedValueResolver(resolve);
  hostOf(container).addRequestScope();
  beanFactory.addBeanPostProcessor(new AwareProcessor(context, generation));

  beanFactory.registerResolvableDependency(BeanFactory, beanFactory);
  beanFactory.registerResolvableDependency(ResourceLoader, generation.resourceLoader);
  beanFactory.registerResolvableDependency(APPLICATION_EVENT_PUBLISHER, context);
  beanFactory.registerResolvableDependency(CONTEXT_LOGGER, container.logger);
  for (let type: Class | undefined = classOf(context); type; type = superclassOf(type)) {
    beanFactory.registerResolvableDependency(type, context);
  }
}

/** Spring Boot finds `application.yaml` by itself, so an error says when no file has been read. */
function resolveIn(environment: Environment, text: string): string {
  try {
    return environment.resolveRequiredPlaceholders(text);
  } catch (error) {
    const isUnset = error instanceof PlaceholderError && error.code === 'PLACEHOLDER_UNRESOLVED';
    if (
      isUnset &&
      [...environment.propertySources].map(({ name }) => name).join() === 'systemEnvironment'
    ) {
      error.message +=
        " Only the process's variables are read. For files, give the context { environment: loadEnvironment() }.";
    }
    throw error;
  }
}

/** Adds the processors that every bean needs, the application's own processors too. */
export function prepareBeanFactory(generation: Generation): void {
  const { beanFactory, events, autowireConstructors } = generation;
  beanFactory.addBeanPostProcessor(new InitDestroyAnnotationBeanPostProcessor());
  beanFactory.addBeanPostProcessor(
    new AutowiredAnnotationBeanPostProcessor({ constructors: autowireConstructors }),
  );
  events.watchBeans();
  checkNewBeans(beanFactory);
  generation.isOpen = true;
}

/** The application may have taken the name for a bean of its own, or defined one of the type. */
export function registerEnvironment({ beanFactory, container, environment }: Generation): void {
  if (namesWithoutCreating(container, Environment).length > 0) return;
  if (beanFactory.isBeanNameInUse('environment')) {
    beanFactory.registerResolvableDependency(Environment, environment);
  } else {
    beanFactory.registerSingleton('environment', environment);
  }
}
