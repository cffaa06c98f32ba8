// The dry counterpart of engine/values/values.ts. Each function gives the value if it can be told, a
// specimen if it is a bean of a known class, and otherwise `undefined`, which fits any type.

import type { Key, TypeSpec } from '@vernal/core';
import {
  collectionOf,
  findConverter,
  isKey,
  isObject,
  isSimpleType,
  showNames,
} from '@vernal/core/internal';
import { converterOf, convertInput, convertText } from '../engine/values/convert.js';
import {
  classOfCollection,
  goesUnmet,
  homeOf,
  needOf,
  nothingOfType,
  resolvable,
  type Dependency,
} from '../engine/values/dependencies.js';
import { planOfInner } from '../engine/values/inner-beans.js';
import { badIdref, collectionFor, distinctEntries } from '../engine/values/values.js';
import { INJECTION_POINT } from '../model/callbacks.js';
import { isWired, type Wired } from '../model/descriptors.js';
import type { Input } from '../registry/injection-points.js';
import { noBeanNamed, noBeanOfType, requireBean } from '../registry/missing.js';
import { BeanRecord } from '../registry/record.js';
import { candidatesFor, elementsFor, type Need } from '../registry/search/candidates.js';
import { chooseOne } from '../registry/search/choice.js';
import { resolveType } from '../registry/search/classes.js';
import { evaluateText, resolveCollection, textError } from '../registry/text.js';
import { declaredType } from '../wrapper/properties.js';
import { isUnknowable, Reading } from './dry.js';
import { BeanNode } from './nodes.js';
import { isSpecimen, type Reader } from './reader.js';

export function readInput(reader: Reader, input: Input): unknown {
  const { site, graph, container, node } = reader;
  site.resolving(input);
  const value = reader.attempt(() => {
    const given = input.autowired
      ? readAutowired(reader, input)
      : readEntry(reader, collectionFor(site, input) ?? input.entry, input.name);
    if (input.type === undefined && input.property === undefined) return given;
    const { source } = node.plan.definition;
    const type = input.type && graph.now(resolveType(container, input.type, source));
    return convert(reader, { ...input, type }, given);
  });
  site.resolving(undefined);
  return value;
}

/** Converts as creation would, where that takes none of the application's code. */
export function convert(reader: Reader, input: Input, value: unknown): unknown {
  const { site } = reader;
  const type =
    input.property === undefined
      ? (input.type as TypeSpec)
      : isObject(site.raw) && declaredType(site.raw, input.property);
  if (type === Object) return value;
  return type && canConvert(reader, value, type) ? convertInput(site, input, value) : undefined;
}

function canConvert({ container, site }: Reader, value: unknown, type: TypeSpec): boolean {
  const service = container.find('conversionService')?.record;
  if (value === undefined || container.conversion.isCustomized || (service && !service.exists))
    return false;
  const element = collectionOf(type)?.element ?? type;
  const { conversionService } = converterOf(site).settings;
  if (conversionService && [type, element].some((it) => findConverter(conversionService, it)))
    return false;
  return isSpecimen(value) ? element === type : type === Object || isSimpleType(element);
}

function readEntry(reader: Reader, entry: unknown, name?: string): unknown {
  if (isKey(entry)) return readByType(reader, { key: entry as Key, name });
  if (!isWired(entry)) return entry;
  switch (entry.kind) {
    case 'literal':
      return entry.value;
    case 'ref':
      return typeof entry.target === 'string'
        ? readRef(reader, entry)
        : readByType(reader, needOf(entry, name));
    case 'all':
    case 'mapOf':
      return void readAll(reader, needOf(entry));
    case 'provider':
    case 'lazy':
      return reader.deferring(entry.kind, () => readEntry(reader, entry.of, name));
    case 'value':
      return readValue(reader, entry);
    case 'inner':
      return readInner(reader, entry);
    case 'idref':
      return readIdref(reader, entry.name);
    case 'list':
    case 'set': {
      const items = readItems(reader, entry.items);
      return items && entry.kind === 'set' ? new Set(items) : items;
    }
    case 'map':
    case 'props':
      return readEntries(reader, entry);
  }
}

/** Gives the values only if all are plain data. */
function readItems(reader: Reader, items: readonly unknown[]): unknown[] | undefined {
  const values = items.map((item) => reader.attempt(() => readEntry(reader, item)));
  return values.some((value) => value === undefined || isSpecimen(value)) ? undefined : values;
}

function readEntries(reader: Reader, wired: Wired & { kind: 'map' | 'props' }): unknown {
  const entries = Array.from(distinctEntries(wired.entries), (entry) => readItems(reader, entry));
  if (entries.includes(undefined)) return undefined;
  const pairs = entries as [string, unknown][];
  return wired.kind === 'map' ? new Map(pairs) : Object.fromEntries(pairs);
}

function readByType(reader: Reader, dependency: Dependency): unknown {
  const { graph, container, site, node } = reader;
  const { key, qualifier, name, optional } = dependency;
  if (key === INJECTION_POINT || resolvable(site, dependency) !== undefined) return undefined;
  const need = { ...dependency, requester: node.record, eager: false };
  const candidates = graph.now(candidatesFor(container, need));
  if (candidates.length > 0)
    return reader.follow(chooseOne(candidates, key, name, container), true);
  return optional ? undefined : noteMissing(reader, () => noBeanOfType(container, key, qualifier));
}

/** No bean is known to have a type. That is certain only if every bean's type is known. */
export function noteMissing(reader: Reader, thrown: () => unknown): undefined {
  const untyped = reader.graph.untyped();
  if (untyped.every((name) => name === reader.node.name)) return reader.fault(thrown);
  const doubt = `The type of ${showNames(untyped)} is not known until made. Say it in 'provides'.`;
  return reader.fault(thrown, doubt);
}

function readAll(reader: Reader, need: Need): number {
  const { graph, container, node } = reader;
  const matches = graph.now(
    elementsFor(container, { ...need, requester: node.record, eager: false }),
  );
  for (const match of matches) reader.follow(match, true);
  return matches.length;
}

function readAutowired(reader: Reader, { autowired, name, mayBeEmpty, optional }: Input): unknown {
  const type = autowired!;
  const collection = collectionOf(type);
  const key = collection ? collection.element : type;
  if (isKey(key) && !collection) return readByType(reader, { key, name, optional: !!optional });
  const found = isKey(key) && !isSimpleType(key) ? readAll(reader, { key }) : 0;
  const whole = found === 0 && collection && classOfCollection(collection);
  const need = whole && { key: whole, name, requester: reader.node.record, eager: false };
  if (need && reader.graph.now(candidatesFor(reader.container, need)).length > 0)
    return readByType(reader, need);
  if (found > 0 || optional || (mayBeEmpty && collection)) return undefined;
  return noteMissing(reader, () => nothingOfType(reader.site, type, key));
}

function readRef(reader: Reader, ref: Wired & { kind: 'ref' }): unknown {
  const written = ref.target as string;
  const name = ref.evaluated ? String(readText(reader, written)) : written;
  const home = homeOf(reader.container, ref, name);
  if (goesUnmet(home, ref, name)) return undefined;
  return readNamed(reader, name, ref.exact === true, home);
}

export function readNamed(
  reader: Reader,
  name: string,
  exact: boolean,
  home = reader.container,
): unknown {
  if (home.find(name)) return reader.follow(requireBean(home, name, exact));
  return reader.fault(() => noBeanNamed(home, home.registry.beanName(name)));
}

function readIdref(reader: Reader, written: string): unknown {
  const name = String(readText(reader, written));
  return reader.container.find(name) ? name : reader.fault(() => badIdref(reader.container, name));
}

function readValue(reader: Reader, { text, type, source }: Wired & { kind: 'value' }): unknown {
  const { graph, container, site } = reader;
  let value: unknown;
  try {
    value =
      (type && resolveCollection(container, text, type as TypeSpec)) ?? readText(reader, text);
  } catch (thrown) {
    // What a bean's method gives is no more a matter of wiring than what a constructor does.
    if (!isUnknowable(thrown)) throw thrown;
  }
  if (type === undefined) return value;
  const spec = graph.now(resolveType(container, type, source));
  return canConvert(reader, value, spec) ? convertText(site, text, value, spec) : undefined;
}

/** Links the beans that a text's expressions name, and evaluates it if it can do without them. */
export function readText(reader: Reader, text: string): unknown {
  const { graph, container, node } = reader;
  let missing: string | undefined;
  for (const { name, certain } of beansIn(reader, text)) {
    if (!certain) reader.deferring('lookup', () => readNamed(reader, name, false));
    else if (container.find(name)) readNamed(reader, name, false);
    else missing ??= name;
  }
  try {
    return graph.now(evaluateText(container, text, node.plan));
  } catch (thrown) {
    // The evaluation may have been broken off before it came to the missing bean.
    throw missing !== undefined && isUnknowable(thrown) ? noBeanNamed(container, missing) : thrown;
  }
}

function beansIn(
  { container, node }: Reader,
  text: string,
): readonly { name: string; certain: boolean }[] {
  try {
    const reading = new Reading(container, node.plan);
    return container.settings.expressionResolver?.inspect?.(text, reading).beans ?? [];
  } catch (thrown) {
    throw textError(thrown);
  }
}

function readInner(reader: Reader, inner: Wired & { kind: 'inner' }): unknown {
  const { graph, container, node: owner } = reader;
  const record = new BeanRecord(container, inner.name ?? graph.nameInnerBean());
  record.plan = planOfInner(record, inner, owner.plan);
  const node = graph.predict(new BeanNode(record, record.plan, owner));
  if (!reader.isDeferred) node.history = reader.nextMadeInnerBean() ?? record;
  owner.innerBeans.push(node);
  graph.readInnerBean(node, reader.isDeferred);
  return reader.link(node);
}
