import type { Key } from '@vernal/core';
import { defineValue, isKey, isObject } from '@vernal/core/internal';
import type { Container } from '../../container.js';
import type { OpenScope } from '../../lifetime/scopes/request-scope.js';
import { isWired, type Wired } from '../../model/descriptors.js';
import { BeanDefinitionStoreError } from '../../model/errors/errors.js';
import { noBeanNamed } from '../../registry/missing.js';
import type { Input, Plan } from '../../registry/plan.js';
import type { BeanRecord } from '../../registry/record.js';
import { isTypeName, resolveType } from '../../registry/search/classes.js';
import type { Creation } from '../../runtime/creation.js';
import type { Work } from '../../runtime/task.js';
import { convertInput, convertText } from './convert.js';
import { lazyProxy, providerOf } from './deferred.js';
import {
  autowire,
  injectAll,
  injectByName,
  injectByType,
  needOf,
  readyRecord,
} from './dependencies.js';
import { createInnerBean } from './inner-beans.js';
import { evaluateText } from './text.js';

/** On whose behalf a value is resolved. A creation is one, and so is a provider that it left behind. */
export interface Site {
  readonly container: Container;
  readonly record?: BeanRecord;
  readonly plan?: Plan;
  readonly scope?: OpenScope;
  /** The bean was finished long ago, and did not wait for this value. */
  readonly isDeferred?: boolean;
}

/**
 * Resolves and converts the inputs in order. When a compiled plan has begun on them, `values` holds
 * the first few and `pending` is making the next.
 */
export function* resolveInputs(
  creation: Creation,
  inputs: readonly Input[],
  values: unknown[] = [],
  pending?: Work,
): Work<unknown[]> {
  while (values.length < inputs.length) {
    let input = (creation.point = inputs[values.length]!);
    const { entry, constant } = input;
    if (!pending && constant?.revision === creation.container.revision) {
      values.push(constant.value);
      continue;
    }
    const ready = !pending && isKey(entry) ? readyRecord(creation.container, entry) : undefined;
    if (ready) creation.record.dependOn(ready);
    const value = ready ? ready.ready : yield* pending ?? resolveInput(creation, input);
    pending = undefined;
    if (isTypeName(input.type)) {
      const { container, plan } = creation;
      input = {
        ...input,
        type: yield* resolveType(container, input.type!, plan.definition.source),
      };
    }
    if (input.type === undefined && input.property === undefined) {
      values.push(value);
      continue;
    }
    const converted = convertInput(creation, input, value);
    if (isConstant(entry, value, converted)) {
      input.constant = { value: converted, revision: creation.container.revision };
    }
    values.push(converted);
  }
  creation.point = undefined;
  return values;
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

export function resolveInput(site: Site, input: Input): Work {
  return input.autowired ? autowire(site, input) : resolveEntry(site, input.entry, input.name);
}

/** The value that an entry of `inject` or `properties` stands for. `name` is its receiver's. */
export function* resolveEntry(site: Site, entry: unknown, name?: string): Work {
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
      return providerOf(site, entry.of, name);
    case 'lazy':
      return lazyProxy(site, entry.of, name);
    case 'value':
      return yield* resolveText(site, entry);
    case 'inner':
      return yield createInnerBean(site, entry);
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

function* resolveText(site: Site, { text, type, source }: Wired & { kind: 'value' }): Work {
  const value = yield* evaluateText(site.container, text, site.plan);
  if (type === undefined) return value;
  return convertText(site, text, value, yield* resolveType(site.container, type, source));
}

function* resolveIdref({ container, plan }: Site, idref: Wired & { kind: 'idref' }): Work<string> {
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

function* resolveEntries(site: Site, { kind, entries }: Wired & { kind: 'map' | 'props' }): Work {
  const map = new Map<unknown, unknown>();
  for (const [key, value] of distinctEntries(entries)) {
    map.set(yield* resolveEntry(site, key), yield* resolveEntry(site, value));
  }
  if (kind === 'map') return map;
  const properties = {};
  for (const [key, value] of map) defineValue(properties, String(key), value);
  return properties;
}
