import type { Member } from '@vernal/core';
import { classOf, hasMethod, isPromise, isThenable } from '@vernal/core/internal';
import type { Container } from '../../container.js';
import {
  callbacksOf,
  CLASS_RESOLVER_AWARE,
  FACTORY_AWARE,
  INITIALIZING,
  NAME_AWARE,
  type Callbacks,
} from '../../model/callbacks.js';
import type { BeanPostProcessor, ManagedMembers } from '../../model/contracts.js';
import { namedMethod, noSuchMethod } from '../../model/methods.js';
import type { Processors } from '../../model/processors.js';
import { Plan } from '../../registry/plan.js';
import { BeanRecord } from '../../registry/record.js';
import { callInside } from '../../runtime/ambient.js';
import { Creation } from '../../runtime/creation.js';
import { callingMethod, PROCESSING, type Activity } from '../../runtime/site.js';
import type { Work } from '../../runtime/task.js';
import { awaitOwn, within } from '../hooks.js';

/** One call in a bean's initialization. The general pipeline and compiled plans run the same ones. */
export interface Step {
  readonly kind: 'aware' | 'before' | 'init' | 'after';
  readonly activity: Activity;
  /** `false` if it has nothing to do unless a hook has replaced the raw instance. */
  readonly concernsRaw: boolean;
  run(bean: unknown, raw: unknown, beanName: string): unknown;
}

/** What is known about an instance before it is initialized. */
export interface Examined {
  readonly plan: Plan;
  readonly raw?: unknown;
  readonly callbacks: Callbacks;
  readonly processors: Processors;
  readonly members: ManagedMembers | undefined;
}

const NO_STEPS: readonly Step[] = [];
const OWN_STEPS = NAME_AWARE | CLASS_RESOLVER_AWARE | FACTORY_AWARE | INITIALIZING;

/** The steps of the beans that have none of their own, by the processors that apply to them. */
const sharedSteps = /* @__PURE__ */ new WeakMap<Processors, readonly Step[]>();

export function needsInitialization(plan: Plan, bean: Omit<Examined, 'plan'>): boolean {
  const { before, after } = bean.processors;
  return before.length + after.length > 0 || hasOwnSteps(plan, bean);
}

function hasOwnSteps(plan: Plan, { callbacks, members }: Omit<Examined, 'plan'>): boolean {
  return Boolean(
    callbacks & OWN_STEPS || plan.definition.initMethod || members?.initMethods?.length,
  );
}

export function initializationSteps(bean: Examined): readonly Step[] {
  const { plan, processors } = bean;
  if (bean.raw === null || !needsInitialization(plan, bean)) return NO_STEPS;
  // A processor may have been added since the bean was examined.
  const isCurrent = processors.whole === plan.record.container.processors;
  const isShared = isCurrent && !hasOwnSteps(plan, bean) && !plan.definition.synthetic;
  let steps = isShared ? sharedSteps.get(processors) : undefined;
  if (steps) return steps;
  steps = [
    ...awareSteps(bean),
    ...hookSteps(plan, 'before', processors),
    ...initSteps(bean),
    ...hookSteps(plan, 'after', processors),
  ];
  if (isShared) sharedSteps.set(processors, steps);
  return steps;
}

/** Runs the steps from `first` on. `pending` is that step's result, if it has been called already. */
export function* runSteps(
  creation: Creation,
  steps: readonly Step[],
  bean: unknown,
  first = 0,
  pending?: PromiseLike<unknown>,
): Work {
  const { raw } = creation;
  for (let at = first; at < steps.length;) {
    const step = steps[at]!;
    let result: unknown;
    if (step.kind === 'after') creation.isOpen = true;
    if (step.concernsRaw || bean !== raw) {
      creation.ensureWanted();
      creation.activity = step.activity;
      result =
        pending ?? callInside(creation, step.run, undefined, [bean, raw, creation.record.name]);
      pending = undefined;
      if (mustAwait(step, result, bean)) result = yield* awaitOwn(creation, result);
      if (step.kind === 'init' && step.concernsRaw) creation.isOpen = true;
    }
    bean = beanAfter(step, bean, result);
    at = stepAfter(steps, at, result);
  }
  return bean;
}

/** What a hook gives may become the bean, so there a mere thenable is a value. */
export function mustAwait(
  step: Step,
  result: unknown,
  bean: unknown,
): result is PromiseLike<unknown> {
  return result !== bean && (isHook(step) ? isPromise(result) : isThenable(result));
}

function isHook({ kind }: Step): boolean {
  return kind === 'before' || kind === 'after';
}

export function beanAfter(step: Step, bean: unknown, result: unknown): unknown {
  return isHook(step) ? (result ?? bean) : bean;
}

/** A hook's `null` ends its chain. */
export function stepAfter(steps: readonly Step[], at: number, result: unknown): number {
  const step = steps[at++]!;
  if (result === null && isHook(step)) while (steps[at]?.kind === step.kind) at++;
  return at;
}

function awareSteps({ plan: { record }, callbacks }: Examined): Step[] {
  const { container } = record;
  const offers = [
    [NAME_AWARE, 'setBeanName', record.name],
    [CLASS_RESOLVER_AWARE, 'setClassResolver', container.classResolver],
    [FACTORY_AWARE, 'setBeanFactory', container.factory],
  ] as const;
  return offers
    .filter(([bit]) => callbacks & bit)
    .map(([, name, offer]) => ({
      kind: 'aware',
      activity: callingMethod(name),
      concernsRaw: true,
      run: (bean) => namedMethod(bean, name)!.call(bean, offer),
    }));
}

/** A processor that has no interest in the raw instance may have one in what replaces it. */
function hookSteps(
  { record, definition }: Plan,
  kind: 'before' | 'after',
  selected: Processors,
): Step[] {
  if (definition.synthetic) return [];
  const all: readonly BeanPostProcessor[] = record.container.processors[kind];
  return all.map((processor) => ({
    kind,
    activity: PROCESSING,
    concernsRaw: selected.list.includes(processor),
    run:
      kind === 'before'
        ? (bean, _, name) => processor.postProcessBeforeInitialization!(bean, name)
        : (bean, _, name) => processor.postProcessAfterInitialization!(bean, name),
  }));
}

/** A method that is named in several ways runs once. */
function initSteps({ plan, callbacks, members }: Examined): Step[] {
  const { initMethod, enforceInitMethod } = plan.definition;
  const steps: Step[] = [];
  const named = new Set<unknown>();
  const add = (id: unknown, name: PropertyKey, concernsRaw: boolean, run: Step['run']): void => {
    if (!named.has(id))
      steps.push({ kind: 'init', activity: callingMethod(name), concernsRaw, run });
    named.add(id);
  };
  for (const member of members?.initMethods ?? []) {
    add(member.private ? member : member.name, member.name, true, (bean, raw) =>
      callMember(member, bean, raw),
    );
  }
  const isNamed = initMethod === 'afterPropertiesSet';
  if (!isNamed) {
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
  return steps;
}

/** A replacement for the bean cannot have its private members, and need not have the others. */
function callMember(member: Member, bean: unknown, raw: unknown): unknown {
  const target = bean !== raw && !member.private && namedMethod(bean, member.name) ? bean : raw;
  return Reflect.apply(member.get(target as object) as () => unknown, target, []);
}

/** For an object that the container did not build: a product, or a processor's substitute. */
export function processAfterInitialization(creation: Creation, bean: unknown): Work {
  return runChain(creation, 'after', bean);
}

/** Runs one chain of hooks on an object, as if it were the bean `name`. */
export function processExisting(
  container: Container,
  kind: 'before' | 'after',
  bean: unknown,
  name: string,
): Work {
  const record = new BeanRecord(container, name);
  const frame = new Creation(record, new Plan(record, {}), {});
  return within(frame, runChain(frame, kind, bean));
}

function* runChain(creation: Creation, kind: 'before' | 'after', bean: unknown): Work {
  const { container, record, plan } = creation;
  if (bean === null || container.processors[kind].length === 0) return bean;
  creation.activity = PROCESSING;
  const selected = container.processors.select(classOf(bean)!, record.name, callbacksOf(bean));
  creation.raw = bean;
  try {
    return yield* runSteps(creation, hookSteps(plan, kind, selected), bean);
  } finally {
    creation.raw = undefined;
  }
}
