// Gets the bean of a record that a search has found: as it is, by its compiled plan, or by a request.

import type { Key } from '@vernal/core';
import { isKey, isToken } from '@vernal/core/internal';
import type { Container } from '../../container.js';
import type { OpenScope } from '../../lifetime/scopes/request-scope.js';
import { BeansError } from '../../model/errors/errors.js';
import { noBeanOfType } from '../../registry/missing.js';
import type { BeanRecord, Match } from '../../registry/record.js';
import { ambient, currentCreation, isOutside } from '../../runtime/call-context.js';
import { requestFor, type RequestOptions } from '../../runtime/request.js';
import { locate } from '../../runtime/site.js';
import { Handover, Task, type Driver, type Work, type Yielded } from '../../runtime/task.js';
import { recordDependency } from '../values/dependencies.js';
import { isOfType, notOfType } from './find.js';

/** A prototype's or scoped bean's plan, compiled. It holds until anything in the factory changes. */
export interface Recipe {
  readonly revision: number;
  /** How many compiled plans deep it calls. */
  readonly height: number;
  /** Gives the bean, or throws a `Handover`. It is absent if the plan has to be interpreted. */
  readonly supply?: () => unknown;
}

/** The bean of a record that was found before, or the task that is making it. */
export function startRecord(
  driver: Driver,
  record: BeanRecord,
  scope: OpenScope | undefined,
  unproxied: boolean,
  target?: string | Key,
): unknown {
  const { container, ready } = record;
  if (ready !== undefined) {
    noteFetched(record);
    return ready;
  }
  const supply = isOutside(container) ? recipeOf(record)?.supply : undefined;
  if (!supply || (!unproxied && record.plan!.definition.scopedProxy))
    return finish(driver, fetch(record, { scope, unproxied, owner: undefined }), record, target);
  // A custom scope's own code may look beans up while another plan is waiting for it.
  const outer = ambient.scope;
  ambient.scope = scope;
  try {
    const bean = supply();
    ambient.scope = outer;
    return bean;
  } catch (thrown) {
    ambient.scope = outer;
    ambient.frame = undefined;
    if (thrown instanceof Handover) return finish(driver, thrown.work, record, target);
    throw thrown;
  }
}

function recipeOf(record: BeanRecord): Recipe | undefined {
  const {
    container,
    extras: { recipe },
  } = record;
  return recipe?.revision === container.lookupRevision
    ? recipe
    : container.settings.compile?.(record);
}

export function finish(
  driver: Driver,
  work: Yielded,
  record: BeanRecord,
  target: string | Key | undefined,
): Task {
  return new Task(record.container, inContext(checked(work, record, target)), driver);
}

/** Checks the bean as the search checked the first one. */
function* checked(work: Yielded, record: BeanRecord, target: string | Key | undefined): Work {
  const bean = yield work;
  return isKey(target) ? yield* asType(record.container, record, bean, target, true) : bean;
}

/** The bean as the type that was asked for, or that it was found by. */
export function* asType(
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

export function* fetch(match: Match, request: RequestOptions): Work {
  const bean = yield requestFor(match, request);
  noteFetched(match);
  return bean;
}

/** What a factory looks up is its bean's dependency, as if it had been injected. */
function noteFetched(match: Match): void {
  const requester = currentCreation(match.record.container);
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
