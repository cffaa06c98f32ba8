import type { Member } from '@vernal/core';
import { classOf, hasMethod, isPromise, isThenable } from '@vernal/core/internal';
import type { Container } from '../../container.js';
import { callingMethod, PROCESSING, type Activity } from '../../model/activity.js';
import {
  callbacksOf,
  CLASS_RESOLVER_AWARE,
  FACTORY_AWARE,
  INITIALIZING,
  NAME_AWARE,
} from '../../model/callbacks.js';
import type { BeanPostProcessor } from '../../model/contracts.js';
import { namedMethod, noSuchMethod } from '../../model/methods.js';
import type { Processors } from '../../model/processors.js';
import { Plan, type Treatment } from '../../registry/plan.js';
import { BeanRecord } from '../../registry/record.js';
import { callInside } from '../../runtime/call-context.js';
import { Creation } from '../../runtime/creation.js';
import { PLAIN } from '../../runtime/request.js';
import type { Work } from '../../runtime/task.js';
import { within } from '../../runtime/user-code.js';
import { Build, CallingStep, type Step } from '../build.js';

type Invoke = (bean: unknown, raw: unknown, beanName: string) => unknown;

/** One call in a bean's initialization: an aware callback, a hook or an init method. */
export class Initializer extends CallingStep {
  constructor(
    phase: Step['phase'],
    activity: Activity,
    /** `false` if it has nothing to do unless a hook has replaced the raw instance. */
    readonly concernsRaw: boolean,
    readonly invoke: Invoke,
  ) {
    super(phase, activity);
  }

  /** Whether its result replaces the bean. A hook's `null` ends its phase. */
  get isHook(): boolean {
    return this.phase === 'before' || this.phase === 'after';
  }

  /** Whether the instance has opened its resources once this has run. */
  get opens(): boolean {
    return this.phase === 'init' && this.concernsRaw;
  }

  /** A hook's result may become the bean, so there a mere thenable is a value. */
  override mustAwait(result: unknown, bean: unknown): result is PromiseLike<unknown> {
    return result !== bean && (this.isHook ? isPromise(result) : isThenable(result));
  }

  protected call({ creation, bean, raw }: Build): unknown {
    if (this.phase === 'after') creation.setOpen(true);
    if (!this.concernsRaw && bean === raw) return undefined;
    creation.throwIfAbandoned();
    return callInside(creation, this.invoke, undefined, [bean, raw, creation.record.name]);
  }

  protected override accept(build: Build, result: unknown): void {
    if (this.opens) build.creation.setOpen(true);
    if (!this.isHook || result === undefined) return;
    if (result === null) build.skipRestOf(this.phase);
    else build.replaceBean(result);
  }
}

const OWN_STEPS = NAME_AWARE | CLASS_RESOLVER_AWARE | FACTORY_AWARE | INITIALIZING;

/** The steps of the beans that have none of their own, by the processors that apply to them. */
const sharedSteps = /* @__PURE__ */ new WeakMap<Processors, readonly Initializer[]>();

export function needsInitialization(treatment: Treatment): boolean {
  const { before, after } = treatment.processors;
  return before.length + after.length > 0 || hasOwnSteps(treatment);
}

function hasOwnSteps({ plan, callbacks, members }: Treatment): boolean {
  return Boolean(
    callbacks & OWN_STEPS || plan.definition.initMethod || members?.initMethods?.length,
  );
}

export function initializationSteps(treatment: Treatment): readonly Initializer[] {
  const { plan, processors } = treatment;
  if (!needsInitialization(treatment)) return [];
  // A processor may have been added since the bean was examined.
  const isCurrent = processors.whole === plan.record.container.processors;
  const isShared = isCurrent && !hasOwnSteps(treatment) && !plan.definition.synthetic;
  let steps = isShared ? sharedSteps.get(processors) : undefined;
  if (steps) return steps;
  steps = [
    ...awareSteps(treatment),
    ...hookSteps(plan, 'before', processors),
    ...initSteps(treatment),
    ...hookSteps(plan, 'after', processors),
  ];
  if (isShared) sharedSteps.set(processors, steps);
  return steps;
}

function awareSteps({ plan: { record }, callbacks }: Treatment): Initializer[] {
  const { container } = record;
  const offers = [
    [NAME_AWARE, 'setBeanName', record.name],
    [CLASS_RESOLVER_AWARE, 'setClassResolver', container.classResolver],
    [FACTORY_AWARE, 'setBeanFactory', container.factory],
  ] as const;
  return offers
    .filter(([bit]) => callbacks & bit)
    .map(([, name, offer]) => {
      const invoke: Invoke = (bean) => namedMethod(bean, name)!.call(bean, offer);
      return new Initializer('aware', callingMethod(name), true, invoke);
    });
}

/** A processor that has no interest in the raw instance may have one in what replaces it. */
function hookSteps(
  { record, definition }: Plan,
  phase: 'before' | 'after',
  selected: Processors,
): Initializer[] {
  const all: readonly BeanPostProcessor[] = definition.synthetic
    ? []
    : record.container.processors[phase];
  return all.map((processor) => {
    const invoke: Invoke =
      phase === 'before'
        ? (bean, _, name) => processor.postProcessBeforeInitialization!(bean, name)
        : (bean, _, name) => processor.postProcessAfterInitialization!(bean, name);
    return new Initializer(phase, PROCESSING, selected.list.includes(processor), invoke);
  });
}

/** A method that is named in several ways runs once. */
function initSteps({ plan, callbacks, members }: Treatment): Initializer[] {
  const { initMethod, enforceInitMethod } = plan.definition;
  const steps = new Map<unknown, Initializer>();
  const add = (id: unknown, name: PropertyKey, concernsRaw: boolean, invoke: Invoke): void => {
    if (!steps.has(id))
      steps.set(id, new Initializer('init', callingMethod(name), concernsRaw, invoke));
  };
  for (const member of members?.initMethods ?? []) {
    add(member.private ? member : member.name, member.name, true, (bean, raw) =>
      callMember(member, bean, raw),
    );
  }
  if (initMethod !== 'afterPropertiesSet') {
    add('afterPropertiesSet', 'afterPropertiesSet', (callbacks & INITIALIZING) !== 0, (bean) =>
      hasMethod(bean, 'afterPropertiesSet') ? bean.afterPropertiesSet() : undefined,
    );
  }
  if (initMethod) {
    add(initMethod, initMethod, true, (bean) => {
      const method = namedMethod(bean, initMethod);
      if (!method && enforceInitMethod !== false)
        throw noSuchMethod(bean, initMethod, 'initMethod');
      return method?.call(bean);
    });
  }
  return [...steps.values()];
}

/** A replacement for the bean cannot have its private members, and need not have the others. */
function callMember(member: Member, bean: unknown, raw: unknown): unknown {
  const target = bean !== raw && !member.private && namedMethod(bean, member.name) ? bean : raw;
  return Reflect.apply(member.get(target as object) as () => unknown, target, []);
}

/** Runs one phase of hooks on an object that the container did not build, such as a product. */
export function* processChain(creation: Creation, phase: 'before' | 'after', bean: unknown): Work {
  const { container, record, plan } = creation;
  if (bean === null || container.processors[phase].length === 0) return bean;
  creation.running(PROCESSING);
  const selected = container.processors.select(classOf(bean)!, record.name, callbacksOf(bean));
  return yield new Build(creation, hookSteps(plan, phase, selected), bean);
}

/** Runs one phase of hooks on an object, as if it were the bean `name`. */
export function processExisting(
  container: Container,
  phase: 'before' | 'after',
  bean: unknown,
  name: string,
): Work {
  const creation = new Creation(new Plan(new BeanRecord(container, name), {}), PLAIN);
  return within(creation, processChain(creation, phase, bean));
}
