import type { Key, TypeSpec } from '@vernal/core';
import {
  collectionOf,
  isKey,
  isSimpleType,
  isToken,
  typeName,
  type CollectionType,
} from '@vernal/core/internal';
import type { Container } from '../../container.js';
import { noteInjection, noteUse } from '../../lifetime/scopes/disposal-order.js';
import { INJECTION_POINT } from '../../model/callbacks.js';
import type { InjectionPoint } from '../../model/contracts.js';
import { keyFrom, type KeySource, type Wired } from '../../model/descriptors.js';
import { BeanCreationError, NoSuchBeanDefinitionError } from '../../model/errors/errors.js';
import type { Input } from '../../registry/injection-points.js';
import { lacksQualifier, noBeanOfType, requireBean } from '../../registry/missing.js';
import type { Match } from '../../registry/record.js';
import {
  candidatesFor,
  elementsFor,
  inOrder,
  type Need,
} from '../../registry/search/candidates.js';
import { chooseOne, hasQualifier } from '../../registry/search/choice.js';
import { evaluateText } from '../../registry/text.js';
import { ambient, currentCreation } from '../../runtime/call-context.js';
import { INJECTED, PLAIN, requestFor, type BeanRequest } from '../../runtime/request.js';
import type { Work } from '../../runtime/task.js';
import { isOfType, notOfType, sampleProducts } from '../lookup/find.js';
import type { Requester } from './values.js';

type Ref = Wired & { kind: 'ref' };

/** A need, and whether it can go unmet. */
export interface Dependency extends Need {
  readonly optional?: boolean;
}

export function needOf(
  wired: Wired & { kind: 'ref' | 'all' | 'mapOf' },
  name?: string,
): Dependency {
  const optional = wired.kind === 'ref' && wired.optional;
  return { key: keyFrom(wired.target as KeySource), qualifier: wired.qualifier, name, optional };
}

/** The object that a key stands for without being a bean, such as the factory itself. */
export function resolvable({ container }: Requester, { key, qualifier }: Need): unknown {
  return qualifier === undefined ? container.settings.resolvables.get(key) : undefined;
}

export function* injectByType(site: Requester, dependency: Dependency): Work {
  const { container, record: requester } = site;
  const { key, qualifier, name, optional } = dependency;
  if (key === INJECTION_POINT) return injectionPoint(optional);
  const given = resolvable(site, dependency);
  if (given !== undefined) return given;
  const candidates = yield* candidatesFor(container, { ...dependency, requester });
  if (candidates.length === 0 && optional) return undefined;
  if (candidates.length === 0) throw noBeanOfType(container, key, qualifier);
  const products = candidates.length > 1 ? new Map<Match, unknown>() : undefined;
  if (products) yield* sampleProducts(candidates, products);
  const match = chooseOne(candidates, key, name, container);
  const bean = products?.has(match) ? products.get(match) : yield dependencyRequest(site, match);
  return yield* accept(site, dependency, match, bean);
}

/** What is injected when the chosen bean turns out to be `bean`. */
export function* accept(
  site: Requester,
  dependency: Dependency,
  match: Match,
  bean: unknown,
): Work {
  const { container } = site;
  const { key, qualifier, optional } = dependency;
  if (bean === null && !optional) throw noBeanOfType(container, key, qualifier);
  // A token that the search matched cannot be checked any further.
  if (bean !== null && !isToken(key) && !(yield* isOfType(match, bean, key)))
    throw notOfType(match.name, bean, key);
  recordDependency(site, match);
  return bean === null ? undefined : bean;
}

export function* injectByName(site: Requester, ref: Ref): Work {
  const { container, plan } = site;
  const written = ref.target as string;
  const name = ref.evaluated ? String(yield* evaluateText(container, written, plan)) : written;
  const home = homeOf(container, ref, name);
  if (goesUnmet(home, ref, name)) return undefined;
  const match = requireBean(home, name, ref.exact === true);
  const bean = yield dependencyRequest(site, match);
  if (!ref.toParent) recordDependency(site, match);
  return bean;
}

/** Whether an optional reference by name finds nothing. Any other is refused a bean without its qualifier. */
export function goesUnmet(home: Container, { optional, qualifier }: Ref, name: string): boolean {
  if (!optional && qualifier === undefined) return false;
  const match = home.find(name);
  if (match && hasQualifier(match, qualifier)) return false;
  if (match && !optional) throw lacksQualifier(match.name, qualifier!);
  return optional === true;
}

/** The factory in which a reference by name is looked up. */
export function homeOf(container: Container, { toParent }: Ref, name: string): Container {
  const home = toParent ? container.parent : container;
  if (home) return home;
  const reason = `'${name}' is to come from the parent factory, but there is none.`;
  throw new BeanCreationError('NO_PARENT_FACTORY', reason);
}

/** Each match with its bean. A null bean is left out. */
export function* injectAll(site: Requester, need: Need, sorted: boolean): Work<[Match, unknown][]> {
  const found: [Match, unknown][] = [];
  for (const match of yield* elementsFor(site.container, { ...need, requester: site.record })) {
    const bean = yield dependencyRequest(site, match);
    if (bean !== null) found.push([match, bean]);
  }
  for (const [match] of found) recordDependency(site, match);
  return sorted ? inOrder(found) : found;
}

/** Whatever there is of a declared type: one bean, or all those of a collection's element type. */
export function* autowire(site: Requester, { autowired, name, mayBeEmpty, optional }: Input): Work {
  const type = autowired!;
  const eager = optional?.eager;
  const collection = collectionOf(type);
  const key = collection ? collection.element : type;
  if (isKey(key) && !collection)
    return yield* injectByType(site, { key, name, eager, optional: !!optional });
  const isList = collection?.kind === 'list';
  let found = yield* elementsOf(site, key, eager, isList);
  if (found.length === 0 && collection) {
    // Spring goes on to a bean that is itself such a collection, and then looks for elements again.
    const whole = classOfCollection(collection);
    const bean = whole && (yield* injectByType(site, { key: whole, name, eager, optional: true }));
    if (bean !== undefined) return bean;
    found = yield* elementsOf(site, key, eager, isList);
  }
  if (found.length === 0 && optional) return undefined;
  if (found.length === 0 && !(mayBeEmpty && collection)) throw nothingOfType(site, type, key);
  const beans = found.map(([, bean]) => bean);
  if (isList || collection!.kind === 'set') return isList ? beans : new Set(beans);
  const byName = found.map(([match, bean]) => [match.name, bean] as const);
  return collection!.kind === 'map' ? new Map(byName) : Object.fromEntries(byName);
}

function* elementsOf(
  site: Requester,
  key: TypeSpec,
  eager: boolean | undefined,
  sorted: boolean,
): Work<[Match, unknown][]> {
  if (!isKey(key)) return [];
  if (!isSimpleType(key)) return yield* injectAll(site, { key, eager }, sorted);
  // Never injected, but Spring searches all the same, and a search can make a FactoryBean.
  yield* elementsFor(site.container, { key, eager });
  return [];
}

/** The class of a bean that could be injected for a whole collection of beans. */
export function classOfCollection({ kind, element }: CollectionType): Key | undefined {
  return isSimpleType(element)
    ? undefined
    : { list: Array, set: Set, map: Map, record: undefined }[kind];
}

export function nothingOfType(
  { container }: Requester,
  type: TypeSpec,
  key: TypeSpec,
): NoSuchBeanDefinitionError {
  if (isKey(key) && !isSimpleType(key)) return noBeanOfType(container, key);
  return new NoSuchBeanDefinitionError('NO_SUCH_BEAN', `No bean provides ${typeName(type)}.`, {
    fix: 'Give this argument a value.',
  });
}

export function dependencyRequest(site: Requester, match: Match): BeanRequest {
  const { scope } = site;
  const options = site === ambient.task!.creation ? INJECTED : PLAIN;
  return requestFor(match, scope ? { ...options, scope } : options);
}

/** Edges are by name and stay within a factory, so a parent never points to a child's bean. */
export function recordDependency(
  { container, record, scope, isDeferred }: Requester,
  match: Match,
): void {
  const isLocal = match === match.record && match.record.container === container;
  if (!record) return;
  const node = isLocal ? match.record : container.registry.node(match.name);
  // A provider can outlive its singleton, whose successor must not inherit its edges.
  if (isDeferred && record.definition && !record.mayBeScoped && !record.exists && !record.creation)
    return;
  if (!isDeferred) noteInjection(record, node);
  else noteUse(record, node, scope?.uses);
  // What a provider gives should outlive its holder, unless it is there to break a cycle.
  if (!isDeferred || record.dependsOn(node) || !node.needs(record)) record.dependOn(node);
}

function injectionPoint(optional: boolean | undefined): InjectionPoint | undefined {
  const requester = currentCreation()?.parent;
  if (requester?.point) return { beanName: requester.record.name, member: requester.point.member };
  if (optional) return undefined;
  throw new NoSuchBeanDefinitionError(
    'NO_SUCH_BEAN',
    'There is no injection point: the bean was looked up.',
    {
      fix: 'Inject optional(INJECTION_POINT).',
    },
  );
}
