import type { Class, Key } from '@vernal/core';
import { classOf, isToken, keysOf, prototypeOf } from '@vernal/core/internal';
import type { Container } from '../../container.js';
import { hasInterface, interfacesOf, scanClass, type Callbacks } from '../../model/callbacks.js';
import type { FactoryBean } from '../../model/contracts.js';
import { currentCreation } from '../../runtime/call-context.js';
import type { Work } from '../../runtime/task.js';
import { definitionFor } from '../plan.js';
import type { BeanRecord, Match } from '../record.js';
import { Crowd, type Choice } from './crowd.js';
import { askRecord, declaredKeysOf, matchesPlainly } from './matching.js';
import { isDerived, plainType } from './plain-type.js';
import {
  isFactoryClass,
  keysOfAll,
  keysOfProduct,
  knownFactoryKeys,
  objectTypeOf,
} from './prediction.js';
import { UnmadeFactories } from './unmade-factories.js';

const CROWD_SIZE = 32;

/**
 * Finds beans by key in time that does not grow with the number of beans.
 *
 * A bean whose keys can be read off its definition or instance is filed under each of them. The
 * rest are opaque, and are asked one by one in every search: factory beans, class names that must
 * be evaluated, factory methods with no key. A filed bean is checked again when it is found, so one
 * whose type changes is filed under its new keys and never has to be taken out.
 *
 * A factory bean is filed too, and asked only in a search for one of its keys, if its definition
 * gives its product's type, or it does so itself once the configuration is frozen.
 */
export class TypeIndex {
  readonly #container: Container;
  readonly #filed = new Map<Key, BeanRecord | BeanRecord[]>();
  readonly #opaque = new Set<BeanRecord>();
  readonly #filedFactories = new Map<BeanRecord, readonly Key[]>();
  readonly #crowds = new Map<Key, { crowd: Crowd; revision: number }>();
  /** Filing waits for the first search, so registration order and late declarations do not matter. */
  #unfiled: BeanRecord[] | 'all' = 'all';
  /** Answers since the configuration was frozen, with non-singletons and without. */
  #answers: [Map<Key, readonly Match[]>, Map<Key, readonly Match[]>] | undefined = undefined;

  /** Present while the definitions are only being read. */
  #unmade: UnmadeFactories | undefined = undefined;

  /** Whether a bean has been found to be other than predicted, so that an answer may be out of date. */
  #hasRetyped = false;

  constructor(container: Container) {
    this.#container = container;
  }

  freeze(): void {
    this.#answers ??= [new Map(), new Map()];
  }

  /** Promises that nothing is made or defined until the returned function is called. */
  holdStill(): () => void {
    this.#update();
    this.#unmade = new UnmadeFactories(this.#opaque);
    return () => void (this.#unmade = undefined);
  }

  /** Takes note of a record that is new, or whose type is to be worked out again. */
  add(record: BeanRecord): void {
    if (this.#unfiled !== 'all') this.#unfiled.push(record);
    this.forgetAnswers();
    this.#container.invalidateLookups();
  }

  rebuild(): void {
    this.#unfiled = 'all';
    this.forgetAnswers();
  }

  forgetAnswers(): void {
    if (!this.#answers) return;
    for (const answers of this.#answers) if (answers.size > 0) answers.clear();
  }

  /** From now on the record matches what its singleton is, and the `given` keys. */
  adopt(record: BeanRecord, callbacks: Callbacks, given?: readonly Key[], knownType?: Class): void {
    const type = knownType ?? classOf(record.instance);
    const wasOpaque = this.#isAsked(record);
    if (wasOpaque && !this.#opaque.delete(record)) this.#filedFactories.delete(record);
    if (type !== record.type || given || wasOpaque || record.isFactory || hasInterface(callbacks)) {
      const { actualType, provides = [] } = (record.isForeign ? undefined : record.plan) ?? {};
      // A wrapper may stop being an instance of the class, but nothing can tell of a token. A
      // decorator's `Proxy` of the class is another key, with the same prototype.
      const isKept = (key: Key): boolean =>
        isToken(key) || (!!type && prototypeOf(key) === prototypeOf(type));
      const tokens = actualType ? keysOf(actualType).filter(isKept) : [];
      const provided = given ?? (record.isFactory ? [] : provides);
      const own = type ? [type] : record.type ? [record.type] : [];
      this.#setKeys(
        record,
        keysOfAll([...own, ...provided, ...tokens, ...interfacesOf(callbacks)]),
      );
      if (record.isFactory) this.#opaque.add(record);
      this.#hasRetyped ||= !given;
      this.#container.invalidateLookups();
    }
    if (given) return this.forgetAnswers();
    if (!this.#hasRetyped && this.#opaque.size + this.#filedFactories.size === 0) return;
    if (!this.#answers || this.#answers[0].size + this.#answers[1].size === 0) return;
    for (const answers of this.#answers) {
      answers.delete(record.type!);
      for (const key of record.otherKeys ?? []) answers.delete(key);
    }
  }

  /** A factory bean has made a product, and may now know its type better. */
  noteProduct(record: BeanRecord, factory: FactoryBean): void {
    const filed = this.#filedFactories.get(record);
    if (!filed) return;
    const type = objectTypeOf(record, factory);
    if (type && !filed.includes(type)) this.#fileFactory(record);
  }

  /** Whether the record's keys are known, which also means that it is no `FactoryBean`. */
  isPlain(record: BeanRecord): boolean {
    this.#update();
    return !this.#isAsked(record);
  }

  /** Whether a search for the key would make nothing and evaluate nothing. */
  isSettled(key: Key): boolean {
    this.#update();
    return this.#answers?.[0].has(key) || [...this.#opaque].every((record) => record.exists);
  }

  /** The one bean that has the key, if that is plain to see. Otherwise `find` has to say. */
  sole(key: Key): BeanRecord | undefined {
    if (this.#unfiled.length > 0) this.#update();
    const filed = this.#filed.get(key);
    if (filed === undefined || Array.isArray(filed) || this.#opaque.size > 0) return undefined;
    if (this.#filedFactories.size > 0 && this.#filedFactories.has(filed)) return undefined;
    const isListed = filed.hasKey(key) && !filed.container.registry.aliases.has(filed.name);
    return isListed ? filed : undefined;
  }

  /** Whether so many beans have the key that a choice should go by `shortlist`. */
  isCrowded(key: Key): boolean {
    this.#update();
    const filed = this.#filed.get(key);
    return Array.isArray(filed) && filed.length >= CROWD_SIZE;
  }

  /** Those of the matches that decide a choice: they have the same winner as all have, or none. */
  *shortlist(key: Key, allowEagerInit: boolean, choice: Choice): Work<readonly Match[]> {
    if (!this.isCrowded(key)) return yield* this.find(key, true, allowEagerInit);
    const { registry } = this.#container;
    const named = [choice.name, choice.qualifier].flatMap((name) =>
      typeof name === 'string' ? (registry.get(registry.beanName(name)) ?? []) : [],
    );
    const found = new Map<BeanRecord, Match | undefined>();
    const ranked = this.#crowd(key).listsFor(choice);
    const unranked = [...this.#toAsk(key, allowEagerInit), ...named].map((record) => [record]);
    for (const list of [...unranked, ...ranked]) {
      const admitted = new Set<BeanRecord>();
      for (const record of list) {
        if (!found.has(record)) found.set(record, yield* this.#match(record, key, allowEagerInit));
        const match = found.get(record);
        if (match && choice.admits?.(match) && admitted.add(record).size === 2) break;
      }
    }
    return [...found.keys()].sort(byRegistration).flatMap((record) => found.get(record) ?? []);
  }

  /** This factory's beans of a type, in registration order, registered singletons last. */
  *find(key: Key, includeNonSingletons = true, allowEagerInit = true): Work<readonly Match[]> {
    const answers = allowEagerInit ? this.#answers?.[includeNonSingletons ? 0 : 1] : undefined;
    const answer = answers?.get(key);
    if (answer) return answer;
    const matches: Match[] = [];
    // Asking can make beans, so whether one is opaque is settled only when its turn comes.
    for (const record of this.#candidates(key, allowEagerInit)) {
      if (this.#isAsked(record)) {
        const match = yield* this.#ask(record, key, includeNonSingletons, allowEagerInit);
        if (match) matches.push(match);
      } else if (matchesPlainly(record, key, includeNonSingletons)) {
        matches.push(record);
      }
    }
    // What a probe finds lacks the products of the factories that it is being made for.
    if (!currentCreation()?.request.bare) answers?.set(key, matches);
    return matches;
  }

  /** Whether a bean of this key is the value, or is made with the value's class. */
  vouchesFor(value: unknown, key: Key): boolean {
    const type = classOf(value);
    return [...this.#filedUnder(key), ...this.#opaque, ...this.#filedFactories.keys()].some(
      (record) =>
        (record.isFactory && record.ready === value && keysOfProduct(record).includes(key)) ||
        (record.hasKey(key) &&
          (Object.is(record.visibleInstance, value) ||
            (!record.exists && record.plan?.actualType === type))),
    );
  }

  /** The one bean whose definition has exactly this class, if there is just one. */
  definedAs(key: Key): BeanRecord | undefined {
    const defined = this.#filedUnder(key).filter(
      ({ definition }) => definition?.class === key && !definition.factoryMethod,
    );
    return new Set(defined).size === 1 ? defined[0] : undefined;
  }

  /** The keys that a bean is known to have, with nothing made. */
  declaredKeys(record: BeanRecord): Work<Key[]> {
    this.#update();
    return declaredKeysOf(record);
  }

  #toAsk(key: Key, allowEagerInit: boolean): Iterable<BeanRecord> {
    return this.#unmade && !allowEagerInit ? this.#unmade.toAsk(key) : this.#opaque;
  }

  #crowd(key: Key): Crowd {
    const members = this.#filed.get(key) as BeanRecord[];
    const { revision } = this.#container;
    let known = this.#crowds.get(key);
    if (known?.crowd.members !== members || known.revision !== revision)
      this.#crowds.set(key, (known = { crowd: new Crowd(members), revision }));
    return known.crowd;
  }

  *#match(record: BeanRecord, key: Key, allowEagerInit: boolean): Work<Match | undefined> {
    if (this.#isAsked(record)) return yield* this.#ask(record, key, true, allowEagerInit);
    return matchesPlainly(record, key, true) ? record : undefined;
  }

  *#ask(
    record: BeanRecord,
    key: Key,
    includeNonSingletons: boolean,
    allowEagerInit: boolean,
  ): Work<Match | undefined> {
    const isFrozen = allowEagerInit && this.#answers !== undefined;
    const match = yield* askRecord(record, key, includeNonSingletons, allowEagerInit);
    const isSettled = isFrozen || (!record.exists && !record.extras.factoryState);
    if (isSettled && this.#opaque.has(record)) this.#fileFactory(record);
    return match;
  }

  #isAsked(record: BeanRecord): boolean {
    return (
      (this.#opaque.size > 0 && this.#opaque.has(record)) ||
      (this.#filedFactories.size > 0 && this.#filedFactories.has(record))
    );
  }

  #fileFactory(record: BeanRecord): void {
    const keys = knownFactoryKeys(record);
    if (!keys) return;
    const filed = this.#filedFactories.get(record) ?? [];
    const fresh = keys.filter((key) => !filed.includes(key));
    for (const key of fresh) this.#fileUnder(key, record);
    this.#opaque.delete(record);
    this.#filedFactories.set(record, [...filed, ...fresh]);
  }

  #filedUnder(key: Key): BeanRecord[] {
    this.#update();
    return key === Object
      ? this.#container.registry.beans()
      : ([] as BeanRecord[]).concat(this.#filed.get(key) ?? []);
  }

  #candidates(key: Key, allowEagerInit: boolean): BeanRecord[] {
    const records = this.#filedUnder(key);
    if (records.length < 2 && this.#opaque.size === 0) return records;
    return [...new Set([...records, ...this.#toAsk(key, allowEagerInit)])].sort(byRegistration);
  }

  #update(): void {
    if (this.#unfiled.length === 0) return;
    this.#unmade = undefined;
    let records = this.#unfiled;
    if (records === 'all') {
      this.#filed.clear();
      this.#opaque.clear();
      this.#filedFactories.clear();
      this.#crowds.clear();
      records = this.#container.registry.beans();
    }
    this.#unfiled = [];
    for (const record of records) {
      if (this.#filedFactories.size > 0) this.#filedFactories.delete(record);
      if (!this.#file(record)) this.#opaque.add(record);
      else if (this.#opaque.size > 0) this.#opaque.delete(record);
    }
  }

  /** Files a record under its keys, unless they are not plain to see. */
  #file(record: BeanRecord): boolean {
    if (record.exists && (record.instance !== null || record.isForeign)) {
      for (const key of [record.type ?? Object, ...(record.otherKeys ?? [])])
        this.#fileUnder(key, record);
      return !record.isFactory;
    }
    record.type = record.otherKeys = undefined;
    if (!record.exists) record.callbacks = undefined;
    if (!record.definition) return true;
    const type = plainType(record);
    if (!type) return false;
    const callbacks = scanClass(type);
    const { provides } = record.plan ?? definitionFor(record);
    if (callbacks !== 0 && isFactoryClass(type)) return false;
    if (provides || hasInterface(callbacks) || isToken(type) || isDerived(type as Class)) {
      this.#setKeys(record, keysOfAll([type, ...(provides ?? [])]));
    } else {
      this.#fileUnder((record.type = type), record);
    }
    if (!record.exists) record.callbacks = callbacks;
    return true;
  }

  #setKeys(record: BeanRecord, keys: Key[]): void {
    for (const key of keys) if (!record.hasKey(key)) this.#fileUnder(key, record);

    record.type = keys[0];
    record.otherKeys = keys.length > 1 ? keys.slice(1) : undefined;
  }

  #fileUnder(key: Key, record: BeanRecord): void {
    if (key === Object) return;
    const filed = this.#filed.get(key);
    if (filed === undefined) this.#filed.set(key, record);
    else if (Array.isArray(filed)) filed.push(record);
    else if (filed !== record) this.#filed.set(key, [filed, record]);
  }
}

/** Registered singletons come last. */
function byRegistration(a: BeanRecord, b: BeanRecord): number {
  return Number(!a.definition) - Number(!b.definition) || a.position - b.position;
}
