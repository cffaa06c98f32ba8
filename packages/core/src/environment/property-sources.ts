import { VernalError } from '../errors.js';
import type { PropertySource } from './property-source.js';

/**
 * An environment's sources, in order: the first that has a key answers it. A source that is added
 * replaces any other of its name.
 */
export class PropertySources implements Iterable<PropertySource> {
  #sources: readonly PropertySource[] = [];

  addFirst(source: PropertySource): void {
    this.#sources = [source, ...this.#othersThan(source)];
  }

  addLast(source: PropertySource): void {
    this.#sources = [...this.#othersThan(source), source];
  }

  /** Adds the source just ahead of the one that is named. */
  addBefore(name: string, source: PropertySource): void {
    this.#addBeside(name, 0, source);
  }

  /** Adds the source just behind the one that is named. */
  addAfter(name: string, source: PropertySource): void {
    this.#addBeside(name, 1, source);
  }

  get(name: string): PropertySource | undefined {
    return this.#sources.find((source) => source.name === name);
  }

  /** Removes the source of this name and returns it, if there is one. */
  remove(name: string): PropertySource | undefined {
    const removed = this.get(name);
    this.#sources = this.#sources.filter((source) => source !== removed);
    return removed;
  }

  /** Appends the sources that are not here yet. One whose name is taken is kept all the same. */
  merge(sources: Iterable<PropertySource>): void {
    this.#sources = [...new Set([...this.#sources, ...Array.from(sources, checked)])];
  }

  [Symbol.iterator](): Iterator<PropertySource> {
    return this.#sources.values();
  }

  #addBeside(name: string, offset: number, source: PropertySource): void {
    const others = this.#othersThan(source);
    const index = others.findIndex((other) => other.name === name);
    if (index === -1) {
      const names = others.map((other) => `'${other.name}'`).join(', ') || 'none';
      const reason = `No other property source is named '${name}'. There are: ${names}.`;
      throw new VernalError('INVALID_ARGUMENT', reason);
    }
    others.splice(index + offset, 0, source);
    this.#sources = others;
  }

  #othersThan(source: PropertySource): PropertySource[] {
    const { name } = checked(source);
    return this.#sources.filter((other) => other.name !== name);
  }
}

function checked(source: PropertySource): PropertySource {
  const methods = [source?.getProperty, source?.getPropertyNames];
  if (typeof source?.name === 'string' && methods.every((it) => typeof it === 'function')) {
    return source;
  }
  const reason = 'A property source has a name, getProperty(key) and getPropertyNames().';
  throw new VernalError('INVALID_ARGUMENT', `${reason} Wrap an object in a MapPropertySource.`);
}
