// The ways in for a caller who wants a bean. Each starts the same work, and they differ only in
// what they do if it cannot end at once.

import type { Key } from '@vernal/core';
import { isKey, isObject } from '@vernal/core/internal';
import type { GetBeanOptions, TypeSearchOptions } from '../bean-factory.js';
import type { Container } from '../container.js';
import { discard } from '../lifetime/parts.js';
import type { OpenScope } from '../lifetime/scopes/request-scope.js';
import { BeanCurrentlyInCreationError, invalidArgument } from '../model/errors/errors.js';
import { notAKey } from '../model/errors/not-a-key.js';
import { noBeanNamed, requireBean } from '../registry/missing.js';
import type { BeanRecord, Match } from '../registry/record.js';
import { ambient, currentCreation, isOutside } from '../runtime/call-context.js';
import { Leftovers } from '../runtime/leftovers.js';
import { logHit } from '../runtime/observers.js';
import type { RequestOptions } from '../runtime/request.js';
import { Task, type Work } from '../runtime/task.js';
import { suppress } from '../runtime/user-code.js';
import { drive } from './driver.js';
import { asType, fetch, finish, inContext, startRecord } from './lookup/fetch.js';
import { findByKey } from './lookup/find.js';
import { resumeUnfinished } from './lookup/interrupted.js';
import { takeNow, takeWhenReady } from './lookup/result.js';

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
    if (container.logsHits) logHit(record);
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
  if (container.logsHits && record?.ready !== undefined) logHit(record);
  return takeWhenReady(
    resumeUnfinished(container, target, second, third, scope) ??
      start(container, target, second, third, scope, record),
    target,
  );
}

function start(
  container: Container,
  target: Target,
  second: Second,
  third: GetBeanOptions | undefined,
  scope: OpenScope | undefined,
  shortcut: BeanRecord | undefined,
): unknown {
  if (shortcut) return startRecord(drive, shortcut, scope, scope !== undefined, target);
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
    if (record && isOutside(container))
      return startRecord(drive, record, scope, scope !== undefined, target);
  }
  if (typeof target !== 'string' && !isKey(target))
    throw notAKey(target, 'The argument of getBean()');
  const type = isKey(second) ? second : undefined;
  const args = argsOf(type ? third : second);
  // With every field that is set later, since to add one to a copy is slow.
  const request = { type, args, scope, unproxied: scope !== undefined, owner: undefined };
  const known = args && !type ? container.shortcuts.get(target) : undefined;
  if (!known?.definition)
    return new Task(container, inContext(search(container, target, request)), drive);
  if (isKey(target)) request.type = target;
  return finish(drive, fetch(known, request), known, target);
}

function argsOf(options: unknown): readonly unknown[] | undefined {
  if (options === undefined) return undefined;
  const { args, ...others } = Object(options) as GetBeanOptions;
  if (isObject(options) && Object.keys(others).length === 0 && (!args || Array.isArray(args)))
    return args;
  throw invalidArgument('The second argument of getBean() is a type, or { args: [...] }.');
}

function* search(container: Container, target: Target, request: RequestOptions): Work {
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
  if (isPlain && container.lookupRevision === lookupRevision) {
    container.keepShortcut(target, match.record);
  }
  return bean;
}

/** `getBeansOfType`. A bean that cannot be had because it is the one asking is left out. */
export function* lookUpAll(
  container: Container,
  key: Key,
  options: TypeSearchOptions = {},
): Work<Map<string, unknown>> {
  if (!isKey(key)) throw notAKey(key, 'The argument of getBeansOfType()');
  const beans = new Map<string, unknown>();
  const owners: Leftovers[] = [];
  for (const match of yield* container.types.find(
    key,
    options.includeNonSingletons,
    options.allowEagerInit,
  )) {
    const owner = new Leftovers();
    owners.push(owner);
    try {
      const bean = yield* fetch(match, { type: key, owner });
      if (bean !== null) beans.set(match.name, bean);
    } catch (error) {
      const isCycleToUs =
        error instanceof BeanCurrentlyInCreationError &&
        container.registry.get(error.beanName!)?.isInCreation;
      if (!isCycleToUs) {
        discard(
          container,
          owners.flatMap((it) => it.takeParts() ?? []),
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
