import type { Class } from '@vernal/core';
import { isKey, isPromise } from '@vernal/core/internal';
import { isWired } from '../model/descriptors.js';
import { planForCreation, type Plan } from '../registry/plan.js';
import type { BeanRecord } from '../registry/record.js';
import { callInside } from '../runtime/ambient.js';
import type { Creation } from '../runtime/creation.js';
import { CONSTRUCTOR, FACTORY } from '../runtime/site.js';
import type { Work } from '../runtime/task.js';
import {
  conclude,
  examine,
  finishLifeCycle,
  isFinishedWhenBuilt,
  produce,
  store,
} from './create-bean.js';
import { claim, PLAIN } from './obtain.js';
import { construct, factoryResult, hasPlainConstructor } from './steps/instantiate.js';
import { readyRecord } from './values/dependencies.js';

/**
 * Most singletons are one call whose arguments are there already. At a cold start, the pipeline's
 * generators would cost more than all else, so such a bean takes the same steps without them.
 *
 * Returns `undefined` if the bean is finished, `false` if it is not of this kind and nothing has
 * happened, or the work that is left.
 */
export function createAtOnce(record: BeanRecord): Work | false | undefined {
  const { container } = record;
  if (record.creation || container.starting || container.startup || container.logger.debug)
    return false;
  const plan = planForCreation(record);
  if (!isOneCall(plan)) return false;
  const { inject = [], factory } = plan.definition;
  const args = readyArguments(record, inject as readonly unknown[]);
  if (!args) return false;

  const creation = claim(record, plan, PLAIN);
  creation.enter();
  creation.startTiming();
  let rest: Work | undefined;
  try {
    creation.activity = factory ? FACTORY : CONSTRUCTOR;
    const raw = factory
      ? callInside(creation, factory, undefined, args)
      : construct(creation, plan.class as Class, args);
    rest =
      factory && (raw === undefined || isPromise(raw))
        ? afterFactory(creation, raw)
        : afterBuilding(creation, raw);
  } catch (thrown) {
    rest = failWith(thrown);
  }
  if (rest) return finish(creation, rest);
  creation.leave();
  dropPlan(creation);
  return undefined;
}

function* finish(creation: Creation, rest: Work): Work<void> {
  yield* produce(creation, rest);
  dropPlan(creation);
}

/** A plan that can be made again is not worth its memory, unless it remembers that hooks have seen it. */
function dropPlan({ record, plan, processors }: Creation): void {
  if (record.plan === plan && plan.isDispensable && processors.seeingDefinitions.length === 0)
    record.plan = undefined;
}

function isOneCall(plan: Plan): boolean {
  const { inject, constructorArgs, dependsOn, factory, factoryMethod, supplied } = plan.definition;
  if (typeof inject === 'function' || constructorArgs || dependsOn || factoryMethod || supplied)
    return false;
  return (
    plan.isPrepared && !plan.mayShortCircuit && (factory !== undefined || hasPlainConstructor(plan))
  );
}

/** The arguments, if each is a constant or a finished singleton. */
function readyArguments(record: BeanRecord, entries: readonly unknown[]): unknown[] | undefined {
  const args = new Array<unknown>(entries.length);
  for (let at = 0; at < entries.length; at++) {
    const entry = entries[at];
    if (isKey(entry)) {
      const dependency = readyRecord(record.container, entry);
      if (!dependency) return undefined;
      // If a later one is not ready, the pipeline records these same edges, in this same order.
      record.dependOn(dependency);
      args[at] = dependency.ready;
    } else if (isWired(entry)) {
      return undefined;
    } else {
      args[at] = entry;
    }
  }
  return args;
}

function afterBuilding(creation: Creation, raw: unknown): Work | undefined {
  creation.isOpen = creation.activity === FACTORY;
  examine(creation, raw);
  if (!isFinishedWhenBuilt(creation) && !isFinishedUnadvised(creation))
    return finishLifeCycle(creation);
  creation.plan.isAnnounced = true;
  store(creation, conclude(creation, raw));
  return undefined;
}

/** Whether only proxy creators were left to see the instance, and each passes it over. */
function isFinishedUnadvised(creation: Creation): boolean {
  const { processors, raw, type, record } = creation;
  if (processors.proxyCreators.length === 0 || type === undefined) return false;
  creation.processors = processors.withoutProxyCreators();
  const isFinished =
    isFinishedWhenBuilt(creation) &&
    processors.proxyCreators.every((creator) => creator.ignoresInstance(raw, type, record.name));
  if (!isFinished) creation.processors = processors;
  return isFinished;
}

function* afterFactory(creation: Creation, result: unknown): Work {
  examine(creation, yield* factoryResult(creation, result));
  return yield* finishLifeCycle(creation);
}

// eslint-disable-next-line require-yield
function* failWith(thrown: unknown): Work {
  throw thrown;
}
