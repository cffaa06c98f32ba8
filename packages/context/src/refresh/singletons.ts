import { BeanNotOfRequiredTypeError } from '@vernal/beans';
import { ConversionService } from '@vernal/core';
import { hasMethod } from '@vernal/core/internal';
import { warnOfMissingArguments } from '../annotations/register-components.js';
import { annotationFaults } from '../annotations/requirements/definitions.js';
import { unregisteredAspects } from '../annotations/scan.js';
import { logConfigurationWarnings } from '../configuration-warnings.js';
import { warnOfNoEffect } from '../inspection/no-effect/index.js';
import { MESSAGE_SOURCE, type ReportingSource } from '../messages/message-source.js';
import { throwFirst } from '../support/failures.js';
import { namesWithoutCreating } from '../support/find-beans.js';
import { prepareAutoProxying } from './auto-proxying.js';
import { warnOfMissedProcessors } from './bean-post-processors.js';
import type { Generation } from './generation.js';

/** Finds the bean named `messageSource`, or else the one that provides `MESSAGE_SOURCE`. */
export async function initMessageSource(generation: Generation): Promise<void> {
  const { beanFactory, container, parent } = generation;
  generation.messageSources = parent?.messageSources ?? [];
  const isNamed = beanFactory.containsLocalBean('messageSource');
  if (!isNamed && namesWithoutCreating(container, MESSAGE_SOURCE).length === 0) return;
  const source = await container.factory.getBeanAsync(
    (isNamed ? 'messageSource' : MESSAGE_SOURCE) as string,
  );
  if (!hasMethod(source, 'getMessage')) {
    throw new BeanNotOfRequiredTypeError(
      'INVALID_MESSAGE_SOURCE',
      "The context's message source has no getMessage().",
      {
        beanName: isNamed ? 'messageSource' : undefined,
        fix: "If 'messageSource' is meant to be something else, give it another name.",
      },
    );
  }
  if (hasMethod(source, 'reportTo')) source.reportTo(container.logger);
  generation.messageSources = [source as ReportingSource, ...generation.messageSources];
}

/** Begins to note the listeners, and finds the application's own multicaster. */
export async function initApplicationEventMulticaster(generation: Generation): Promise<void> {
  // Last among the processors, so that it sees each listener as the others have left it.
  generation.events.watchBeans();
  await generation.events.findReplacement();
}

/** Opens the way to the listener beans, and hands them the events that were published so far. */
export async function registerListeners(generation: Generation): Promise<void> {
  throwFirst(await generation.dispatch((delivery) => generation.events.openToBeans(delivery)));
}

/** Makes the eager singletons, and tells their marked methods of the events that came meanwhile. */
export async function finishBeanFactoryInitialization(generation: Generation): Promise<void> {
  const { beanFactory, container, events, progress } = generation;
  await installConversionService(generation);
  beanFactory.freezeConfiguration();
  // Conditions and XML's configurers have added theirs since the refresh began.
  logConfigurationWarnings(generation);
  throwFirst(annotationFaults(generation));
  warnOfMissingArguments(beanFactory);
  for (const message of unregisteredAspects(beanFactory)) container.logger.warn(message);
  await beanFactory.preInstantiateSingletons();
  progress.checkpoint();
  warnOfMissedProcessors(generation);
  warnOfNoEffect(generation);
  // Again, for an advisor or an aspect that only showed itself when it was made.
  await prepareAutoProxying(container);
  throwFirst(await generation.dispatch((delivery) => events.openToMethods(delivery)));
}

/** The bean `conversionService` is the application's if it has one, or else the environment's. */
async function installConversionService(generation: Generation): Promise<void> {
  const { beanFactory, container, progress } = generation;
  const name = 'conversionService';
  if (beanFactory.containsBean(name) && beanFactory.isTypeMatch(name, ConversionService)) {
    const service = (await container.factory.getBeanAsync(name, Object)) as ConversionService;
    progress.checkpoint();
    const isInherited = service === generation.parent?.environment.conversionService;
    if (!isInherited) return beanFactory.setConversionService(service);
  }
  registerConversionService(generation);
}

/** Makes the environment's service a bean, unless the application has taken the name or the type. */
export function registerConversionService(generation: Generation): void {
  const { beanFactory, container, environment } = generation;
  const name = 'conversionService';
  if (beanFactory.isBeanNameInUse(name)) return;
  if (namesWithoutCreating(container, ConversionService).length > 0) return;
  beanFactory.registerSingleton(name, environment.conversionService);
}
