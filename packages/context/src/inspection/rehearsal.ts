import {
  BEAN_FACTORY_POST_PROCESSOR,
  type Awaitable,
  type BeanPostProcessor,
  type BeansError,
} from '@vernal/beans';
import { Graph, hostOf } from '@vernal/beans/internal';
import { hasMethod } from '@vernal/core/internal';
import type { DefinitionTarget } from '../options.js';
import type { Generation } from '../refresh/generation.js';
import { prepareBeanFactory, registerEnvironment } from '../refresh/prepare-factory.js';
import { createProcessors, groupNames, GROUPS } from '../refresh/processor-groups.js';
import { registerConversionService } from '../refresh/singletons.js';
import type { Generations } from '../state/generations.js';
import { callee } from '../support/failures.js';
import { namesWithoutCreating } from '../support/find-beans.js';
import { NOT_CHECKED, problemOf } from './problem.js';

/** What a subclass of the context adds to a refresh. */
export interface Subclass {
  readonly isRefreshable: boolean;
  readonly load: ((target: DefinitionTarget) => Awaitable<void>) | undefined;
  readonly editsFactory: boolean;
}

/** A factory post-processor that did not run. */
export interface Skipped {
  /** Begins a sentence. */
  readonly subject: string;
  readonly beanName?: string;
}

const HOOKS = ['postProcessBeanDefinitionRegistry', 'postProcessBeanFactory'] as const;

/**
 * The steps of a refresh that come before the application's first bean, on a factory that is then
 * thrown away. It makes only the container's own factory post-processors.
 */
export class Rehearsal {
  readonly generation: Generation;
  /** What was thrown on the way. */
  readonly faults: unknown[] = [];
  readonly skipped: Skipped[];
  /** Whether a fault has left the definitions so incomplete that any finding would be a guess. */
  isCutShort: boolean;
  /** Whether it did anything that `runNow` cannot. */
  wasAsync: boolean;

  readonly #subclass: Subclass;
  readonly #parent: Rehearsal | undefined;
  /** The bean post-processors that the application added in code. */
  readonly #added: ReadonlySet<BeanPostProcessor>;

  constructor(generations: Generations, subclass: Subclass, parent: Rehearsal | undefined) {
    this.#subclass = subclass;
    this.#parent = parent;
    this.generation = generations.create(parent?.generation);
    const { container } = this.generation;
    const [, ...replayed] = container.processors.list;
    const { generation: original, status } = generations.current;
    if (status === 'new') catchUp(original, this.generation);
    this.#added = new Set([...replayed, ...original.container.processors.list]);
    hostOf(container).restrainExpressions();
    this.skipped = [...(parent?.skipped ?? [])];
    this.isCutShort = parent?.isCutShort ?? false;
    this.wasAsync = subclass.load !== undefined || (parent?.wasAsync ?? false);
    this.faults.push(...(parent?.faults ?? []));
  }

  cutShort(fault: unknown): void {
    this.faults.push(fault);
    this.isCutShort = true;
  }

  async run(): Promise<void> {
    const { generation } = this;
    if (this.isCutShort) return;
    try {
      await this.#subclass.load?.(generation);
      prepareBeanFactory(generation);
      await generation.settleDefinitions();
      registerEnvironment(generation);
      await this.#runFactoryPostProcessors();
      this.#finish();
    } catch (fault) {
      this.cutShort(fault);
    }
  }

  /** For definitions that were made in code. It imports nothing, and runs no processor. */
  runNow(): void {
    const { generation } = this;
    prepareBeanFactory(generation);
    generation.conditions.evaluate();
    generation.applyOverrides({ orAdd: false });
    registerEnvironment(generation);
    this.#finish();
  }

  /** Destroys the processors that were made. */
  async end(): Promise<void> {
    await this.generation.beanFactory.destroySingletons();
    await this.#parent?.end();
  }

  #finish(): void {
    this.generation.applyOverrides({ orAdd: true });
    registerConversionService(this.generation);
  }

  async #runFactoryPostProcessors(): Promise<void> {
    const { generation } = this;
    const { container, factoryPostProcessors } = generation;
    if (this.#subclass.editsFactory) {
      this.skipped.push({ subject: "The context's own postProcessBeanFactory()" });
    }
    if (factoryPostProcessors.size > 0) {
      this.skipped.push({ subject: 'A factory post-processor that was added in code' });
    }
    // The application's bean post-processors are not to see beans that will never serve.
    const restoreProcessors = container.keepProcessors((it) => !this.#added.has(it));
    const names = namesWithoutCreating(container, BEAN_FACTORY_POST_PROCESSOR);
    const groups = groupNames(generation, names);
    for (const group of GROUPS) await this.#runGroup(groups[group]);
    restoreProcessors();
  }

  async #runGroup(names: readonly string[]): Promise<void> {
    const { generation } = this;
    const { beanFactory, container, progress } = generation;
    const made = [];
    for (const name of names) {
      const isMade = this.#isInfrastructure(name) && (await this.#make(name));
      if (isMade) made.push(name);
      else this.#skip(name);
    }
    const processors = await createProcessors(generation, made, BEAN_FACTORY_POST_PROCESSOR);
    for (const hook of HOOKS) {
      for (const { bean, name } of processors) {
        if (!hasMethod(bean, hook)) continue;
        const resolvers = container.settings.valueResolvers.length;
        const call = callee('FACTORY_POST_PROCESSOR_FAILED', hook, name);
        await progress
          .call(call, () => bean[hook](beanFactory))
          .catch((fault: BeansError) => {
            this.faults.push(fault, ...fault.suppressed);
            // A configurer that got as far as adding its resolver has done all its work.
            if (container.settings.valueResolvers.length === resolvers) this.#skip(name!);
          });
        await hostOf(container).loadModuleClasses();
        generation.applyOverrides({ orAdd: false });
      }
    }
  }

  async #make(name: string): Promise<boolean> {
    this.wasAsync = true;
    try {
      await createProcessors(this.generation, [name], BEAN_FACTORY_POST_PROCESSOR);
      return true;
    } catch (fault) {
      if (problemOf(fault).code !== NOT_CHECKED) this.faults.push(fault);
      return false;
    }
  }

  /** Whether the processor, and every bean that it needs, is the container's own. */
  #isInfrastructure(name: string): boolean {
    const { container } = this.generation;
    const [processor, ...needed] = new Graph(container, [container.find(name)!.record]).nodes();
    return (
      processor!.plan.definition.role === 'infrastructure' &&
      needed.every(
        ({ record, plan }) =>
          (record.exists && !record.isFactory) ||
          (plan.definition.role ?? 'application') !== 'application',
      )
    );
  }

  #skip(beanName: string): void {
    this.skipped.push({ subject: `The factory post-processor '${beanName}'`, beanName });
  }
}

/** Adds what was registered with the context's factory, and not through the context. */
function catchUp(original: Generation, copy: Generation): void {
  hostOf(copy.container).mirror(original.container);
  const replayed = new Set(copy.conditions.held.map(({ name }) => name));
  for (const { name, definition } of original.conditions.held) {
    if (!replayed.has(name)) copy.beanFactory.registerBeanDefinition(name, definition);
  }
}
