import type { Class } from '@vernal/core';
import { hasMethod } from '@vernal/core/internal';
import type { ProxyCreator } from './aop-contract.js';
import { hasRole, type Callbacks, type Role } from './callbacks.js';
import type { BeanPostProcessor, ManagedMembers } from './contracts.js';

const ROLE = /* @__PURE__ */ Symbol();

/** Has a built-in processor left out for the beans that lack a role. */
export function limitToRole(processor: BeanPostProcessor, role: Role): void {
  Object.defineProperty(processor, ROLE, { value: role });
}

type Having<Hook extends keyof BeanPostProcessor> = readonly (BeanPostProcessor &
  Required<Pick<BeanPostProcessor, Hook>>)[];

/** A list of processors, sorted by hook so that no bean pays for a hook that nobody has. */
export class Processors {
  readonly predicting: Having<'predictBeanType'>;
  readonly beforeInstantiation: Having<'postProcessBeforeInstantiation'>;
  readonly choosingConstructors: Having<'determineCandidateConstructors'>;
  readonly addingLookups: Having<'determineLookupMethods'>;
  readonly seeingDefinitions: Having<'postProcessMergedBeanDefinition'>;
  readonly managingMembers: Having<'determineMembers'>;
  readonly earlyReference: Having<'getEarlyBeanReference'>;
  readonly afterInstantiation: Having<'postProcessAfterInstantiation'>;
  readonly properties: Having<'postProcessProperties'>;
  readonly before: Having<'postProcessBeforeInitialization'>;
  readonly after: Having<'postProcessAfterInitialization'>;
  readonly destruction: Having<'postProcessBeforeDestruction'>;

  readonly proxyCreators: readonly ProxyCreator[];

  /** Whether a hook could wait for work that a bean with no callbacks has begun. */
  readonly mayAwait: boolean;
  /** The factory's list, if this is a selection from it. */
  readonly whole: Processors;

  readonly #asking: Having<'appliesTo'>;
  readonly #limited: readonly BeanPostProcessor[];
  #forPlainBeans: Processors | undefined = undefined;
  readonly #subsets = new Map<BeanPostProcessor, Processors>();

  constructor(
    readonly list: readonly BeanPostProcessor[],
    whole?: Processors,
  ) {
    this.whole = whole ?? this;
    const having = <Hook extends keyof BeanPostProcessor>(hook: Hook): Having<Hook> =>
      list.filter((processor) => hasMethod(processor, hook)) as unknown as Having<Hook>;
    this.predicting = having('predictBeanType');
    this.beforeInstantiation = having('postProcessBeforeInstantiation');
    this.choosingConstructors = having('determineCandidateConstructors');
    this.addingLookups = having('determineLookupMethods');
    this.seeingDefinitions = having('postProcessMergedBeanDefinition');
    this.managingMembers = having('determineMembers');
    this.earlyReference = having('getEarlyBeanReference');
    this.afterInstantiation = having('postProcessAfterInstantiation');
    this.properties = having('postProcessProperties');
    this.before = having('postProcessBeforeInitialization');
    this.after = having('postProcessAfterInitialization');
    this.destruction = having('postProcessBeforeDestruction');
    this.proxyCreators = list.filter((it) => hasMethod(it, 'ignoresInstance')) as ProxyCreator[];
    this.#asking = having('appliesTo');
    this.#limited = list.filter((processor) => Object.hasOwn(processor, ROLE));
    const exempt = new Set<BeanPostProcessor>([...this.#limited, ...this.proxyCreators]);
    const hooked = [...this.afterInstantiation, ...this.properties, ...this.before, ...this.after];
    this.mayAwait = hooked.some((processor) => !exempt.has(processor));
  }

  with(processor: BeanPostProcessor): Processors {
    return new Processors([...this.list.filter((other) => other !== processor), processor]);
  }

  /** Those that have something to do for this bean. Beans with the same answer share one list. */
  select(type: Class, beanName: string, callbacks: Callbacks): Processors {
    let selected =
      callbacks === 0 ? (this.#forPlainBeans ??= this.#limitedTo(0)) : this.#limitedTo(callbacks);
    for (const processor of this.#asking) {
      if (processor.appliesTo(type, beanName) === false) selected = selected.#without(processor);
    }
    return selected;
  }

  /** What the processors together ask to be done with the members of a class. */
  membersOf(type: Class, beanName: string): ManagedMembers | undefined {
    let all: ManagedMembers | undefined;
    for (const processor of this.managingMembers) {
      const own = processor.determineMembers(type, beanName);
      if (!own) continue;
      all = all
        ? {
            injections: [...(all.injections ?? []), ...(own.injections ?? [])],
            initMethods: [...(all.initMethods ?? []), ...(own.initMethods ?? [])],
            destroyMethods: [...(all.destroyMethods ?? []), ...(own.destroyMethods ?? [])],
          }
        : own;
    }
    return all;
  }

  /** The rest, which alone can change an instance. */
  withoutProxyCreators(): Processors {
    const creator = this.proxyCreators[0];
    return creator ? this.#without(creator).withoutProxyCreators() : this;
  }

  #limitedTo(callbacks: Callbacks): Processors {
    const idle = this.#limited.filter(
      (processor) => !hasRole(callbacks, Reflect.get(processor, ROLE) as Role),
    );
    return idle.reduce<Processors>((rest, processor) => rest.#without(processor), this);
  }

  #without(processor: BeanPostProcessor): Processors {
    let subset = this.#subsets.get(processor);
    if (!subset) {
      subset = new Processors(
        this.list.filter((other) => other !== processor),
        this.whole,
      );
      this.#subsets.set(processor, subset);
    }
    return subset;
  }
}
