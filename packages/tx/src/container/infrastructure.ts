import { Advisor, annotatedWith, getTargetClass } from '@vernal/aop';
import { BeanFactory, type BeanDefinition } from '@vernal/beans';
import { CONTEXT_LOGGER } from '@vernal/context';
import type { Class, Logger } from '@vernal/core';
import { invalidArgument, messageOf } from '../errors.js';
import { TransactionManager } from '../manager/transaction-manager.js';
import {
  TransactionInterceptor,
  type ManagerReference,
  type OptionsSource,
} from './interceptor.js';
import { transactionManagerOf } from './keys.js';
import { markingsOf, settle, type Marking } from './markings.js';
import { TransactionSynchronizationRegistry } from './registry.js';
import { annotation } from './transactional.js';

/** Caching is further out, so that a hit opens no transaction. */
const ADVICE_ORDER = 1000;

/** The beans that make the annotations work, by name. A context has them once. */
export function infrastructure(
  defaultManager: ManagerReference = TransactionManager,
  order = ADVICE_ORDER,
): Record<string, BeanDefinition> {
  const source: OptionsSource = {
    optionsOf: (call) => call.getAnnotation(annotation),
    managerOf: ({ database }) => (database ? transactionManagerOf(database) : defaultManager),
  };
  return {
    transactionSynchronizationRegistry: {
      class: TransactionSynchronizationRegistry,
      role: 'infrastructure',
    },
    transactionInterceptor: {
      class: AnnotationInterceptor,
      role: 'infrastructure',
      inject: [BeanFactory, CONTEXT_LOGGER],
      factory: (factory: BeanFactory, logger: Logger) =>
        new AnnotationInterceptor(factory, logger, source),
    },
    transactionAdvisor: {
      class: Advisor,
      role: 'infrastructure',
      inject: [AnnotationInterceptor],
      factory: (advice: AnnotationInterceptor) =>
        new Advisor({ pointcut: annotatedWith(annotation), advice, order }),
    },
  };
}

/** Also reads every marking during the refresh, so that a faulty one does not wait for a call. */
class AnnotationInterceptor extends TransactionInterceptor {
  readonly #factory: BeanFactory;
  readonly #source: OptionsSource;

  constructor(factory: BeanFactory, logger: Logger, source: OptionsSource) {
    super(factory, logger, source);
    this.#factory = factory;
    this.#source = source;
  }

  async afterSingletonsInstantiated(): Promise<void> {
    const needed = new Map<ManagerReference, Marking>();
    for (const marking of [...beanClasses(this.#factory)].flatMap(markingsOf)) {
      settle(marking, (text) => this.#factory.resolveEmbeddedValue(text));
      needed.set(this.#source.managerOf(marking.options), marking);
    }
    for (const [manager, { place }] of needed) {
      try {
        await this.prepare(manager);
      } catch (cause) {
        const isAmbiguous = (cause as Error).name === 'NoUniqueBeanDefinitionError';
        const message = isAmbiguous
          ? ambiguousDatabase(place)
          : `@Transactional() on ${place} has no manager: ${messageOf(cause)}`;
        throw invalidArgument(message, { cause });
      }
    }
  }
}

export function ambiguousDatabase(place: string): string {
  return (
    `@Transactional() on ${place} does not say which of several databases it is for. ` +
    "Give it the option 'database', or enable one of them with primary: true."
  );
}

function beanClasses(factory: BeanFactory): Set<Class> {
  const classes = new Set<Class>();
  for (const name of factory.getBeanDefinitionNames()) {
    if (factory.getBeanDefinition(name).abstract) continue;
    // A definition under a token does not tell the class, but the bean does.
    const type =
      factory.containsSingleton(name) && !factory.isFactoryBean(name)
        ? getTargetClass(factory.getBean(name))
        : factory.getType(name, { allowFactoryBeanInit: false });
    if (typeof type === 'function') classes.add(type);
  }
  return classes;
}
