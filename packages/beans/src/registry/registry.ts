import type { Key } from '@vernal/core';
import type { Container } from '../container.js';
import type { BeanDefinition } from '../model/bean-definition.js';
import { mayNameClasses } from '../model/visit.js';
import { Aliases } from './aliases.js';
import { BeanRecord } from './record.js';

/** A definition that a profile or a condition left out. */
export interface ExcludedBean {
  readonly name: string;
  readonly keys: readonly Key[];
  /** Reads like "its profile is 'prod'". */
  readonly reason: string;
}

/** The records of one factory, by name. */
export class Registry {
  readonly aliases = new Aliases();
  readonly excluded: ExcludedBean[] = [];
  /** For each default name that several classes share, the name that each was given. */
  readonly namesakes = new Map<string, Map<Key, string>>();

  /** Whether any definition has had these, so that a factory which never does can skip the search. */
  hasParents = false;
  hasPrimaries = false;
  hasClassNames = false;

  readonly #container: Container;
  /** Definitions and registered singletons. */
  #beans = new Map<string, BeanRecord>();
  /** Names that only have edges: inner beans, a parent's beans, names registered by hand. */
  readonly #others = new Map<string, BeanRecord>();
  #positions = 0;
  #lastAdded = 0;
  #isSorted = true;

  constructor(container: Container) {
    this.#container = container;
  }

  get(name: string): BeanRecord | undefined {
    return this.#beans.get(name);
  }

  /** The record that holds a name's edges, whether or not the name is a bean. */
  node(name: string): BeanRecord {
    const canonical = this.aliases.resolve(name);
    let record = this.findNode(canonical);
    if (!record) this.#others.set(canonical, (record = new BeanRecord(this.#container, canonical)));
    return record;
  }

  findNode(name: string): BeanRecord | undefined {
    return this.#beans.get(name) ?? this.#others.get(name);
  }

  /** Reserves a place in registration order, for a bean that may be added later. */
  nextPosition(): number {
    return ++this.#positions;
  }

  /** Grows whenever a bean is registered or finished. */
  get progress(): number {
    return this.#positions;
  }

  add(name: string, position = this.nextPosition()): BeanRecord {
    let record = this.#others.size > 0 ? this.#others.get(name) : undefined;
    if (record) this.#others.delete(name);
    else record = new BeanRecord(this.#container, name);
    record.position = position;
    if (position < this.#lastAdded) this.#isSorted = false;
    else this.#lastAdded = position;
    this.#beans.set(name, record);
    return record;
  }

  define(record: BeanRecord, definition: BeanDefinition): void {
    record.definition = definition;
    if (definition.parent !== undefined) this.hasParents = true;
    if (definition.primary) this.hasPrimaries = true;
    if (mayNameClasses(definition)) this.hasClassNames = true;
  }

  remove(record: BeanRecord): void {
    if (this.#beans.get(record.name) === record) this.#beans.delete(record.name);
    if (this.#others.get(record.name) === record) this.#others.delete(record.name);
  }

  /** The definitions and registered singletons, in registration order. */
  beans(): BeanRecord[] {
    if (!this.#isSorted) {
      this.#beans = new Map([...this.#beans].sort(([, a], [, b]) => a.position - b.position));
      this.#isSorted = true;
    }
    return [...this.#beans.values()];
  }

  /** Every record, those that only have edges too. */
  nodes(): BeanRecord[] {
    return [...this.#beans.values(), ...this.#others.values()];
  }

  definitionNames(): string[] {
    return this.beans().flatMap(({ definition, name }) => (definition ? name : []));
  }

  singletonNames(): string[] {
    const existing = this.beans().filter((record) => record.exists);
    return existing.sort((a, b) => a.finishedAs - b.finishedAs).map(({ name }) => name);
  }

  isNameInUse(name: string): boolean {
    return (
      this.aliases.has(name) ||
      this.#beans.has(withoutPrefix(name)) ||
      this.#others.get(name)?.hasDependents === true
    );
  }

  edges(name: string, kind: 'dependents' | 'dependencies'): string[] {
    return Array.from(this.findNode(this.aliases.resolve(name))?.[kind] ?? [], (end) => end.name);
  }

  /** The bean's own name, given any name that leads to it. */
  beanName(name: string): string {
    return this.aliases.resolve(withoutPrefix(name));
  }
}

/** Whether the name asks for a `FactoryBean` itself. */
export function wantsFactory(name: string): boolean {
  return name[0] === '&';
}

function withoutPrefix(name: string): string {
  return wantsFactory(name) ? name.replace(/^&+/, '') : name;
}
