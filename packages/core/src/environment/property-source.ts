import { VernalError } from '../errors.js';
import { isPlainObject } from '../support/objects.js';

/** A named set of properties. */
export interface PropertySource {
  readonly name: string;
  /** The value with its placeholders unresolved, or `undefined` if there is none. */
  getProperty(key: string): unknown;
  /** Every key that has a value. Binding and near matches go by them. */
  getPropertyNames(): Iterable<string>;
  /** Where the key is set, for errors, if that says more than `name`: `application.yaml:12`. */
  getOrigin?(key: string): string | undefined;
}

/** Properties by key, flat (`{ 'db.url': url }`) or nested (`{ db: { url } }`). */
export type Properties = Readonly<Record<string, unknown>> | ReadonlyMap<string, unknown>;

/** A copy of the given properties. A list is found under its key, and its items under `key[0]`. */
export class MapPropertySource implements PropertySource {
  readonly name: string;
  readonly #values = new Map<string, unknown>();

  constructor(name: string, properties: Properties) {
    this.name = name;
    if (typeof properties !== 'object' || properties === null || Array.isArray(properties)) {
      const reason = `The properties of '${name}' must be an object or a Map.`;
      throw new VernalError('INVALID_ARGUMENT', reason);
    }
    for (const [key, value] of entriesOf(properties)) this.#add(key, value, [properties]);
  }

  getProperty(key: string): unknown {
    return this.#values.get(key);
  }

  getPropertyNames(): Iterable<string> {
    return this.#values.keys();
  }

  #add(key: string, value: unknown, holders: readonly unknown[]): void {
    if (holders.includes(value)) {
      const reason = `The property '${key}' of '${this.name}' contains itself.`;
      throw new VernalError('INVALID_ARGUMENT', reason);
    }
    if (isPlainObject(value) || value instanceof Map) {
      for (const [name, item] of entriesOf(value)) {
        this.#add(`${key}.${name}`, item, [...holders, value]);
      }
    } else if (Array.isArray(value)) {
      const items = Array.from(value, (item) => item ?? '');
      this.#values.set(key, items);
      items.forEach((item, index) => this.#add(`${key}[${index}]`, item, [...holders, value]));
    } else if (value !== undefined) {
      // As in Spring, a key that YAML leaves without a value is empty text.
      this.#values.set(key, value ?? '');
    }
  }
}

/** Environment variables, read live. `DB_POOL_SIZE` answers `db.pool-size` and `db.poolSize`. */
export class SystemEnvironmentPropertySource implements PropertySource {
  readonly name: string;
  readonly #variables: Readonly<Record<string, string | undefined>>;

  constructor(name: string, variables: Readonly<Record<string, string | undefined>>) {
    this.name = name;
    this.#variables = variables;
  }

  getProperty(key: string): string | undefined {
    const variable = this.variableFor(key);
    return variable === undefined ? undefined : this.#variables[variable];
  }

  getPropertyNames(): Iterable<string> {
    return Object.keys(this.#variables).filter((name) => this.#variables[name] !== undefined);
  }

  getOrigin(key: string): string {
    return `${this.variableFor(key)} in ${this.name}`;
  }

  /**
   * The name of the variable that answers the key.
   *
   * @internal
   */
  protected variableFor(key: string): string | undefined {
    const dotless = key.replace(/\[(\d+)\]/g, '.$1').replaceAll('.', '_');
    const plain = dotless.replaceAll('-', '_');
    const spellings = [
      plain.replace(/([a-z\d])([A-Z])/g, '$1_$2'),
      plain,
      dotless.replace(/-/g, ''),
    ];
    return [key, plain, ...spellings.map((name) => name.toUpperCase())].find(
      (name) => Object.hasOwn(this.#variables, name) && this.#variables[name] !== undefined,
    );
  }
}

function entriesOf(properties: Properties): Iterable<[string, unknown]> {
  return properties instanceof Map ? properties : Object.entries(properties);
}
