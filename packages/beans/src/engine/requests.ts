// The ways in for a caller who wants a bean. Each starts the same work, and they differ only in
// what they do if it cannot end at once.

import type { Key } from '@vernal/core';
import { isKey, isObject, isToken, keyName } from '@vernal/core/internal';
import type { GetBeanOptions, TypeSearchOptions } from '../bean-factory.js';
import { recipeFor, runRecipe } from '../compiled/recipe.js';
import type { Container } from '../container.js';
import { discard, type Holder } from '../lifetime/parts.js';
import type { OpenScope } from '../lifetime/scopes/request-scope.js';
import {
  BeanCurrentlyInCreationError,
  BeansError,
  invalidArgument,
} from '../model/errors/errors.js';
import { notAKey } from '../model/errors/not-a-key.js';
import { noBeanNamed, noBeanOfType } from '../registry/missing.js';
import type { BeanRecord, Match } from '../registry/record.js';
import { ambient, currentCreation, isOutside, suppress } from '../runtime/ambient.js';
import { locate } from '../runtime/site.js';
import { Task, type Work } from '../runtime/task.js';
import { leaveUnfinished, resumeUnfinished } from './interrupted.js';
import { findByKey, isOfType, notOfType, requireBean } from './lookup.js';
import { obtain, requestFor, type Request } from './obtain.js';
import { recordDependency } from './values/dependencies.js';

type Target = string | Key;
type Second = Key | GetBeanOptions | undefined;

/** `getBean`. A finished singleton is one map lookup; this stays small enough to be inlined. */
export function lookUp(
  container: Container,
  target: Target,
  second?: Second,
  third?: GetBeanOptions,
  scope?: OpenScope,
): unknown {
  const record = second === undefined ? container.shortcuts.get(target) : undefined;
  if (record !== undefined && record.ready !== undefined) {
    if (ambient.creations === 0 && ambient.frame === undefined) return record.ready;
  }
  const started = start(container, target, second, third, scope, record);
  return started instanceof Task
    ? takeNow(started, container, target, second, third, scope)
    : started;
}

export async function lookUpAsync(
  container: Container,
  target: Target,
  second?: Second,
  third?: GetBeanOptions,
  scope?: OpenScope,
): Promise<unknown> {
  const record = second === undefined ? container.shortcuts.get(target) : undefined;
  return handOver(
    resumeUnfinished(container, target, second, third, scope) ??
      start(container, target, second, third, scope, record),
    target,
  );
}

/** The bean of what `start` returned, for a caller that cannot wait. */
export function takeNow(started: unknown, ...request: unknown[]): unknown {
  if (!(started instanceof Task)) return started;
  if (started.state === 'running') leaveUnfinished(started, request);
  return started.takeNow();
}

/** The bean of what `start` returned, or a promise of it, fit to be an async function's result. */
export function handOver(started: unknown, target: unknown): unknown {
  if (!(started instanceof Task)) return promisable(started, target);
  if (started.state !== 'running') return promisable(started.take(), target);
  return started.settled.then(() => promisable(started.take(), target));
}

function promisable(bean: unknown, target: unknown): unknown {
  if (!isObject(bean) || typeof (bean as { then?: unknown }).then !== 'function') return bean;
  const beanName = typeof target === 'string' ? target : undefined;
  const subject = isKey(target)
    ? `The ${keyName(target)}`
    : beanName
      ? `'${beanName}'`
      : 'The bean';
  const reason = `${subject} has a 'then' method, so a promise would call that and not deliver it.`;
  throw new BeansError('THENABLE_BEAN', reason, {
    beanName,
    fix: 'It has been made now: take it with getBean, or have it injected.',
  });
}

/** The bean of a record that was found before, or the task that is making it. */
export function startRecord(
  record: BeanRecord,
  scope: OpenScope | undefined,
  unproxied: boolean,
  target?: Target,
): unknown {
  if (record.ready !== undefined) {
    noteFetched(record);
    return record.ready;
  }
  if (isOutside()) {
    const { supply } = recipeFor(record);
    if (supply && (unproxied || !record.plan!.definition.scopedProxy))
      return runRecipe(supply, scope, record, target, finish);
  }
  return finish(fetch(record, { scope, unproxied }), record, target);
}

/** Runs the work for a bean that was found before, and checks it as the search did the first. */
function finish(work: Work, record: BeanRecord, target: Target | undefined): Task {
  return new Task(inContext(isKey(target) ? checked(work, record, target) : work));
}

function* checked(work: Work, record: BeanRecord, key: Key): Work {
  return yield* asType(record.container, record, yield* work, key, true);
}

/** The bean as the type that was asked for, or that it was found by. */
function* asType(
  container: Container,
  match: Match,
  bean: unknown,
  type: Key,
  isSearched: boolean,
): Work {
  if (bean === null && isSearched) throw noBeanOfType(container, type);
  const isAsFound = (isSearched && isToken(type)) || (type === Object && bean === null);
  return isAsFound || (yield* isOfType(match, bean, type))
    ? bean
    : convert(container, match, bean, type);
}

function start(
  container: Container,
  target: Target,
  second: Second,
  third: GetBeanOptions | undefined,
  scope: OpenScope | undefined,
  shortcut: BeanRecord | undefined,
): unknown {
  if (shortcut) return startRecord(shortcut, scope, scope !== undefined, target);
  return startSearch(container, target, second, third, scope);
}

function startSearch(
  container: Container,
  target: Target,
  second: Second,
  third: GetBeanOptions | undefined,
  scope: OpenScope | undefined,
): unknown {
  if (second === undefined && container.delegated.has(target)) {
    const record = container.parent!.shortcuts.get(target);
    if (record && isOutside()) return startRecord(record, scope, scope !== undefined, target);
  }
  if (typeof target !== 'string' && !isKey(target))
    throw notAKey(target, 'The argument of getBean()');
  const type = isKey(second) ? second : undefined;
  const args = argsOf(type ? third : second);
  return new Task(
    inContext(search(container, target, { type, args, scope, unproxied: scope !== undefined })),
  );
}

function argsOf(options: unknown): readonly unknown[] | undefined {
  if (options === undefined) return undefined;
  const { args, ...others } = Object(options) as GetBeanOptions;
  if (isObject(options) && Object.keys(others).length === 0 && (!args || Array.isArray(args)))
    return args;
  throw invalidArgument('The second argument of getBean() is a type, or { args: [...] }.');
}

function* search(container: Container, target: Target, request: Request): Work {
  const { lookupRevision } = container;
  const type = typeof target === 'string' ? request.type : target;
  const products = new Map<Match, unknown>();
  const match =
    typeof target === 'string'
      ? requireBean(container, target, type !== undefined)
      : yield* findByKey(container, target, request.args ? undefined : products);
  if (request.args && !match.record.definition)
    throw noBeanNamed(match.record.container, match.name);
  const bean = products.has(match)
    ? products.get(match)
    : yield* fetch(match, { ...request, type });
  const above = bean === null && type === target ? match.record.container.parent : undefined;
  if (above) return yield* search(above, target, request);
  const result = type ? yield* asType(container, match, bean, type, type === target) : bean;
  if (!Object.is(result, bean)) return result;
  // Making the bean may have changed what matches. If so, the next search is the one to keep.
  const isPlain = !request.args && !request.type && match === match.record && products.size === 0;
  if (isPlain && container.lookupRevision === lookupRevision && !container.logger.debug) {
    keepShortcut(container, target, match.record);
  }
  return bean;
}

function keepShortcut(container: Container, target: Target, record: BeanRecord): void {
  if (record.container === container) {
    container.shortcuts.set(target, record);
  } else if (typeof target !== 'string' || !container.registry.aliases.has(target)) {
    container.delegated.add(target);
    if (record.container === container.parent && !container.parent.logger.debug) {
      container.parent.shortcuts.set(target, record);
    }
  }
}

function* fetch(match: Match, request: Request): Work {
  const bean = yield obtain(match.record, requestFor(match, request));
  noteFetched(match);
  return bean;
}

/** What a factory looks up is its bean's dependency, as if it had been injected. */
function noteFetched(match: Match): void {
  const requester = currentCreation();
  if (requester?.activity.isFactory && !requester.point) recordDependency(requester, match);
}

function convert(container: Container, match: Match, bean: unknown, type: Key): unknown {
  let converted: unknown;
  try {
    if (!isToken(type))
      converted = container.conversion.open().convert(bean, type, undefined, true);
  } catch (cause) {
    throw notOfType(match.name, bean, type, cause);
  }
  if (converted === undefined || converted === null) throw notOfType(match.name, bean, type);
  return converted;
}

/** Gives the errors of a lookup from user code the path of the creation that made it. */
export function* inContext<T>(work: Work<T>): Work<T> {
  try {
    return yield* work;
  } catch (error) {
    throw error instanceof BeansError ? locate(error, currentCreation()) : error;
  }
}

/** `getBeansOfType`. A bean that cannot be had because it is the one asking is left out. */
export function* lookUpAll(
  container: Container,
  key: Key,
  options: TypeSearchOptions = {},
): Work<Map<string, unknown>> {
  if (!isKey(key)) throw notAKey(key, 'The argument of getBeansOfType()');
  const beans = new Map<string, unknown>();
  const holders: Holder[] = [];
  for (const match of yield* container.types.find(
    key,
    options.includeNonSingletons,
    options.allowEagerInit,
  )) {
    const holder = { parts: undefined };
    holders.push(holder);
    try {
      const bean = yield* fetch(match, { type: key, holder });
      if (bean !== null) beans.set(match.name, bean);
    } catch (error) {
      const isCycleToUs =
        error instanceof BeanCurrentlyInCreationError &&
        container.registry.get(error.beanName!)?.isInCreation;
      if (!isCycleToUs) {
        discard(
          container,
          holders.flatMap(({ parts }) => parts ?? []),
        );
        throw error;
      }
      suppress(currentCreation(), error);
    }
  }
  return beans;
}

/** The bean whose factory method the container is calling right now. */
export function factoryMethodInProgress(): string | undefined {
  const at = ambient.frame && !ambient.task ? ambient.frame : currentCreation();
  return at && !at.point && at.activity.isFactory && at.plan.definition.factoryMethod
    ? at.record.name
    : undefined;
}
