import type { Key, TypeSpec } from '@vernal/core';
import { defineValue, isKey, isObject } from '@vernal/core/internal';
import type { Container } from '../../container.js';
import type { OpenScope } from '../../lifetime/scopes/request-scope.js';
import { isWired, wire, type Wired } from '../../model/descriptors.js';
import { BeanDefinitionStoreError } from '../../model/errors/errors.js';
import type { Input } from '../../registry/injection-points.js';
import { noBeanNamed } from '../../registry/missing.js';
import type { Plan } from '../../registry/plan.js';
import type { BeanRecord } from '../../registry/record.js';
import { isTypeName, resolveType } from '../../registry/search/classes.js';
import { evaluateText, resolveCollection } from '../../registry/text.js';
import { ambient } from '../../runtime/call-context.js';
import type { Creation } from '../../runtime/creation.js';
import type { Driver, Work } from '../../runtime/task.js';
import { propertyType } from '../../wrapper/properties.js';
import { convertInput, convertText, type ConvertingRequester } from './convert.js';
import { Deferred, lazyProxy, providerOf } from './deferred.js';
import { autowire, injectAll, injectByName, injectByType, needOf } from './dependencies.js';
import { requestInnerBean } from './inner-beans.js';

/** On whose behalf a value is resolved. A creation is one, and so is a provider that it left behind. */
export interface Requester {
  readonly container: Container;
  readonly record?: BeanRecord;
  readonly plan?: Plan;
  readonly scope?: OpenScope;
  /** The bean was finished long ago, and did not wait for this value. */
  readonly isDeferred?: boolean;
}

/** An input's value, if it is the same for every instance and has been converted before. */
export function constantOf({ container }: Requester, { constant }: Input): Input['constant'] {
  return constant?.revision === container.revision ? constant : undefined;
}

/** The value of an input, in the type that it is wanted in. `begun` is work that is making the value. */
export function* resolveAndConvert(creation: Creation, input: Input, begun?: Work): Work {
  const { container, plan } = creation;
  const value = yield* begun ?? resolveInput(creation, input);
  if (!isTypeName(input.type)) return converted(creation, input, value);
  const type = yield* resolveType(container, input.type!, plan.definition.source);
  return converted(creation, { ...input, type }, value);
}

export function converted(creation: Creation, input: Input, value: unknown): unknown {
  if (input.type === undefined && input.property === undefined) return value;
  const result = convertInput(creation, input, value);
  if (isConstant(input.entry, value, result))
    input.constant = { value: result, revision: creation.container.revision };
  return result;
}

/** Text with nothing to evaluate is converted once. A collection must be fresh for each instance. */
function isConstant(entry: unknown, value: unknown, converted: unknown): boolean {
  const text = isWired(entry) && entry.kind === 'value' ? entry.text : entry;
  return (
    typeof text === 'string' &&
    value === text &&
    !(isObject(converted) && Symbol.iterator in converted)
  );
}

export function resolveInput(site: ConvertingRequester, input: Input): Work {
  if (input.autowired) return autowire(site, input);
  return resolveEntry(site, collectionFor(site, input) ?? input.entry, input.name);
}

/** What untyped text stands for, if its receiver takes a collection and the text names one. */
export function collectionFor(
  site: ConvertingRequester,
  { entry, type, property, read }: Input,
): Wired | undefined {
  if (
    !isWired(entry) ||
    entry.kind !== 'value' ||
    entry.type !== undefined ||
    !entry.text.includes('$')
  )
    return;
  const wanted =
    property !== undefined && isObject(site.raw)
      ? propertyType(site.raw, property, '', read)
      : type;
  const value = wanted && resolveCollection(site.container, entry.text, wanted as TypeSpec);
  return value ? wire({ kind: 'literal', value, isText: true }) : undefined;
}

/** The value that an entry of `inject` or `properties` stands for. `name` is its receiver's. */
export function* resolveEntry(site: Requester, entry: unknown, name?: string): Work {
  if (isKey(entry)) return yield* injectByType(site, { key: entry as Key, name });
  if (!isWired(entry)) return entry;
  switch (entry.kind) {
    case 'literal':
      return entry.value;
    case 'ref':
      return yield* typeof entry.target === 'string'
        ? injectByName(site, entry)
        : injectByType(site, needOf(entry, name));
    case 'all':
      return (yield* injectAll(site, needOf(entry), true)).map(([, bean]) => bean);
    case 'mapOf':
      return new Map(
        (yield* injectAll(site, needOf(entry), false)).map(([match, bean]) => [match.name, bean]),
      );
    case 'provider':
    case 'lazy':
      return deferredValue(site, entry, name, ambient.task!.driver!);
    case 'value':
      return yield* resolveText(site, entry);
    case 'inner':
      return yield requestInnerBean(site, entry);
    case 'idref':
      return yield* resolveIdref(site, entry);
    case 'list':
    case 'set': {
      const items = [];
      for (const item of entry.items) items.push(yield* resolveEntry(site, item));
      return entry.kind === 'set' ? new Set(items) : items;
    }
    case 'map':
    case 'props':
      return yield* resolveEntries(site, entry);
  }
}

/** A provider or a lazy proxy, which resolves its entry later in a task of its own. */
export function deferredValue(
  site: Requester,
  { kind, of }: Wired & { kind: 'provider' | 'lazy' },
  name: string | undefined,
  driver: Driver,
): object {
  return (kind === 'lazy' ? lazyProxy : providerOf)(
    new Deferred(site, of, name, driver, resolveEntry),
  );
}

function* resolveText(site: Requester, { text, type, source }: Wired & { kind: 'value' }): Work {
  const whole = type && resolveCollection(site.container, text, type as TypeSpec);
  const value = whole ?? (yield* evaluateText(site.container, text, site.plan));
  if (type === undefined) return value;
  return convertText(site, text, value, yield* resolveType(site.container, type, source));
}

function* resolveIdref(
  { container, plan }: Requester,
  idref: Wired & { kind: 'idref' },
): Work<string> {
  const name = String(yield* evaluateText(container, idref.name, plan));
  if (container.find(name)) return name;
  throw badIdref(container, name);
}

export function badIdref(container: Container, name: string): BeanDefinitionStoreError {
  const [, fix] = noBeanNamed(container, name).message.split('\n  ');
  return new BeanDefinitionStoreError('INVALID_IDREF', `The idref '${name}' names no bean.`, {
    fix,
  });
}

type Entry = readonly [key: unknown, value: unknown];

/** A later entry for a key replaces the earlier one before either is resolved, as in Spring. */
export function distinctEntries(entries: readonly Entry[]): Iterable<Entry> {
  const distinct = new Map<unknown, Entry>();
  for (const entry of entries) {
    const [key] = entry;
    distinct.set(isWired(key) && key.kind === 'value' ? key.text : key, entry);
  }
  return distinct.values();
}

function* resolveEntries(
  site: Requester,
  { kind, entries }: Wired & { kind: 'map' | 'props' },
): Work {
  const map = new Map<unknown, unknown>();
  for (const [key, value] of distinctEntries(entries)) {
    map.set(yield* resolveEntry(site, key), yield* resolveEntry(site, value));
  }
  if (kind === 'map') return map;
  const properties = {};
  for (const [key, value] of map) defineValue(properties, String(key), value);
  return properties;
}
