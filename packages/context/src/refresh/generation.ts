import {
  BeanFactory,
  type BeanFactoryPostProcessor,
  type BeanPostProcessor,
  type BeansError,
} from '@vernal/beans';
import { containerOf, hostOf, type Container } from '@vernal/beans/internal';
import type { Environment, Key, ResourceLoader } from '@vernal/core';
import { ConditionalDefinitions } from '../annotations/conditional-definitions.js';
import { registerScanned, scanComponents } from '../annotations/scan.js';
import { Delivery } from '../events/delivery.js';
import { Multicaster } from '../events/multicaster.js';
import type { ContextInspector, StartupStepDescription } from '../inspection/types.js';
import { CloseWatch } from '../lifecycle/close-watch.js';
import { Lifecycles } from '../lifecycle/lifecycles.js';
import type { MessageSource } from '../messages/message-source.js';
import type { DefinitionTarget, Settings } from '../options.js';
import { Progress } from '../support/progress.js';

/** A factory, and all that a context keeps beside it. Each serves one refresh. */
export class Generation implements DefinitionTarget {
  readonly beanFactory: BeanFactory;
  readonly container: Container;
  readonly environment: Environment;
  readonly resourceLoader: ResourceLoader;
  readonly progress: Progress;
  readonly events: Multicaster;
  readonly lifecycle: Lifecycles;
  readonly closeWatch = new CloseWatch(this);
  readonly overrides = new Map<string | Key, unknown>();
  /** The processors of each kind that were added in code. */
  readonly addedProcessors = new Set<BeanPostProcessor>();
  readonly factoryPostProcessors = new Set<BeanFactoryPostProcessor>();
  readonly inspectors = new Set<ContextInspector>();
  /** The names of the beans that were found to be processors of either kind. */
  readonly processorNames = new Set<string>();
  /** This context's, then its ancestors'. */
  messageSources: readonly MessageSource[] = [];
  autowireConstructors = true;
  /** Whether beans may be asked for: from when the factory is prepared until it is destroyed. */
  isOpen = false;
  /** Whether `settleDefinitions` has begun. */
  isSettled = false;
  /** The steps of the refresh that have ended. They began at a time of core's `now()`. */
  readonly steps: StartupStepDescription[] = [];
  readonly conditions: ConditionalDefinitions;

  constructor(
    readonly settings: Settings,
    readonly parent: Generation | undefined,
  ) {
    const { factoryOptions, environment, resourceLoader } = settings;
    this.beanFactory = new BeanFactory({
      ...factoryOptions,
      parent: parent ?? factoryOptions.parent,
    });
    this.container = containerOf(this.beanFactory);
    this.environment = environment;
    this.resourceLoader = resourceLoader;
    this.progress = new Progress(this.container.logger);
    this.events = new Multicaster(this.container, parent?.events, settings.expressionLimits);
    this.lifecycle = new Lifecycles(
      this.container,
      this.progress,
      settings.timeoutPerShutdownPhase,
    );
    this.conditions = new ConditionalDefinitions(this.beanFactory, environment);
  }

  async scan(...patterns: (string | URL)[]): Promise<void> {
    registerScanned(this.beanFactory, await scanComponents(patterns, this.resourceLoader));
  }

  /** Decides profiles and conditions, and puts the overrides in place. It makes no bean. */
  async settleDefinitions(): Promise<void> {
    this.isSettled = true;
    // A condition may ask for a bean by its type.
    await hostOf(this.container).loadModuleClasses();
    this.conditions.evaluate();
    await hostOf(this.container).loadModuleClasses();
    this.applyOverrides({ orAdd: false });
  }

  /** With `orAdd`, an override that matches no bean becomes one. */
  applyOverrides(options: { orAdd: boolean }): void {
    for (const [target, instance] of this.overrides) {
      hostOf(this.container).applyOverride(target, instance, options);
    }
  }

  /** Has `send` call listeners, and waits for all of them. Gives their failures. */
  async dispatch(send: (delivery: Delivery) => void): Promise<BeansError[]> {
    const delivery = new Delivery(this.progress);
    delivery.attempt(() => send(delivery));
    return (await delivery.settled()).map(({ error }) => error);
  }
}
