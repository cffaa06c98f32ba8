import {
  BeanDefinitionStoreError,
  BeansError,
  type BeanDefinition,
  type BeanFactory,
  type ConditionContext,
} from '@vernal/beans';
import { containerOf, type Container } from '@vernal/beans/internal';
import type { Environment, Key } from '@vernal/core';
import { isKey, isPromise, showNames, showThrown } from '@vernal/core/internal';
import { ON_BEANS, ON_ENVIRONMENT, type StagedCondition } from './conditions.js';

type Candidate = Parameters<NonNullable<Container['settings']['admit']>>[0];

/** Why a candidate is left out, and whether no other bean could change that. */
interface Objection {
  readonly reason: () => string;
  readonly isFinal: boolean;
}

/**
 * Decides which definitions with a `profile` or `conditions` count. They are held until
 * `evaluate()`, so that the outcome does not depend on the order of registration.
 */
export class ConditionalDefinitions {
  readonly #factory: BeanFactory;
  readonly #environment: Environment;
  #held: Candidate[] | undefined = [];

  constructor(factory: BeanFactory, environment: Environment) {
    this.#factory = factory;
    this.#environment = environment;
    const admit = (candidate: Candidate): void => {
      if (this.#held) this.#held.push(candidate);
      else this.#decide([candidate]);
    };
    containerOf(factory).configure({ admit });
  }

  /** Those that wait to be decided. */
  get held(): readonly Candidate[] {
    return this.#held ?? [];
  }

  /** Decides all that are held. Those that come later are decided at once. */
  evaluate(): void {
    const held = this.#held ?? [];
    this.#held = undefined;
    this.#decide(held);
  }

  #decide(candidates: readonly Candidate[]): void {
    const objections = new Map<Candidate, Objection>();
    const open = new Set(candidates.toSorted((a, b) => stageOf(a) - stageOf(b)));
    while (this.#admitNext(open, objections));
    for (const candidate of candidates) {
      const objection = objections.get(candidate);
      if (objection) this.#exclude(candidate, objection.reason());
    }
  }

  /** Admits the first that passes. Those before it that wait for a bean are then asked again. */
  #admitNext(open: Set<Candidate>, objections: Map<Candidate, Objection>): boolean {
    for (const candidate of open) {
      const objection = this.#objectionTo(candidate);
      if (!objection || objection.isFinal) open.delete(candidate);
      if (objection) {
        objections.set(candidate, objection);
        continue;
      }
      objections.delete(candidate);
      candidate.register();
      for (const condition of conditionsOf(candidate)) condition.onDecided?.(undefined);
      return true;
    }
    return false;
  }

  #objectionTo(candidate: Candidate): Objection | undefined {
    const environment = this.#environment;
    const profiles = [candidate.definition.profile ?? []].flat();
    const isActive = (): boolean => environment.acceptsProfiles(...profiles);
    if (profiles.length > 0 && !ask(candidate, 'The profile', isActive)) {
      const subject = profiles.length > 1 ? 'its profiles are' : 'its profile is';
      return { reason: () => `${subject} ${showNames(profiles)}`, isFinal: true };
    }
    for (const condition of conditionsOf(candidate)) {
      let missedABean = false;
      const hasBean: ConditionContext['hasBean'] = (nameOrKey) => {
        const isDefined = this.#factory.containsBean(nameOrKey);
        missedABean ||= !isDefined;
        return isDefined;
      };
      if (ask(candidate, 'A condition', () => condition({ environment, hasBean }))) continue;
      return { reason: () => reasonOf(condition), isFinal: !missedABean && !condition.waits };
    }
    return undefined;
  }

  #exclude(candidate: Candidate, reason: string): void {
    const { name, definition } = candidate;
    containerOf(this.#factory).registry.excluded.push({ name, keys: keysOf(definition), reason });
    for (const condition of conditionsOf(candidate)) condition.onDecided?.(reason);
  }
}

function conditionsOf({ definition }: Candidate): readonly StagedCondition[] {
  return definition.conditions ?? [];
}

function stageOf(candidate: Candidate): number {
  return Math.max(ON_ENVIRONMENT, ...conditionsOf(candidate).map(({ stage }) => stage ?? ON_BEANS));
}

function ask({ name, definition }: Candidate, subject: string, question: () => unknown): boolean {
  const details = { beanName: name, source: definition.source };
  let answer: unknown;
  try {
    answer = question();
  } catch (cause) {
    if (cause instanceof BeansError) throw cause;
    const reason = `${subject} of '${name}' cannot be decided: ${showThrown(cause)}`;
    throw new BeanDefinitionStoreError('CONDITION_FAILED', reason, { ...details, cause });
  }
  if (typeof answer === 'boolean') return answer;
  const isAsync = isPromise(answer);
  // The error below reports the fault; a rejection would otherwise end the process as well.
  if (isAsync) (answer as Promise<unknown>).catch(() => {});
  const found = isAsync ? 'a promise' : `a result of type ${typeof answer}`;
  const reason = `${subject} of '${name}' gave ${found}, not true or false.`;
  throw new BeanDefinitionStoreError('CONDITION_FAILED', reason, details);
}

function reasonOf({ description, name }: StagedCondition): string {
  if (description) return `it needs ${description}`;
  return `${name ? `its condition '${name}'` : 'a condition of its own'} does not hold`;
}

function keysOf(definition: BeanDefinition): Key[] {
  const builds = definition.factoryMethod === undefined ? definition.class : undefined;
  return [...(isKey(builds) ? [builds] : []), ...(definition.provides ?? [])];
}
