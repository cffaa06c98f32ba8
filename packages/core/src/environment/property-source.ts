import { VernalError } from '../errors.js';
import { flatNamesOf, flatten, flatValueOf, type Flattened } from './tree/flatten.js';
import { hasVariable, treesOf, type Variables } from './tree/roots.js';
import { variableNamesOf } from './tree/steps.js';

/** A named set of properties. */
export interface PropertySource {
  readonly name: string;
  /** The value with its placeholders unresolved, or `undefined` if there is none. */
  getProperty(key: string): unknown;
  /** Every key that has a value. Other spellings, binding and near matches go by them. */
  getPropertyNames(): Iterable<string>;
  /** Where the key is set, for errors, if that says more than `name`: `application.yaml:12`. */
  getOrigin?(key: string): string | undefined;
  /** What it holds that could not be followed, a sentence each. */
  readonly warnings?: readonly string[];
}

/** Properties by key, flat (`{ 'db.url': url }`) or nested (`{ db: { url } }`). */
export type Properties = Readonly<Record<string, unknown>> | ReadonlyMap<string, unknown>;

/** A copy of the given properties. A list is found under its key, and its items under `key[0]`. */
export class MapPropertySource implements PropertySource {
  readonly name: string;
  readonly #settings: Flattened['byName'];

  constructor(name: string, properties: Properties) {
    this.name = name;
    if (typeof properties !== 'object' || properties === null || Array.isArray(properties)) {
      const reason = `The properties of '${name}' must be an object or a Map.`;
      throw new VernalError('INVALID_ARGUMENT', reason);
    }
    const { root, byName } = flatten({ source: this }, properties);
    this.#settings = byName;
    treesOf(this).setRoots([root], MapPropertySource.prototype);
  }

  getProperty(key: string): unknown {
    return flatValueOf(this.#settings.get(key));
  }

  getPropertyNames(): Iterable<string> {
    return flatNamesOf(this.#settings);
  }
}

/** Environment variables, read live. `DB_POOL_SIZE` answers `db.pool-size` and `db.poolSize`. */
export class SystemEnvironmentPropertySource implements PropertySource {
  readonly name: string;
  readonly #variables: Variables;

  constructor(name: string, variables: Readonly<Record<string, string | undefined>>) {
    this.name = name;
    this.#variables = variables;
    treesOf(this).setVariables(variables, SystemEnvironmentPropertySource.prototype.getProperty);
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
    if (hasVariable(this.#variables, key)) return key;
    return variableNamesOf(key).find((name) => hasVariable(this.#variables, name));
  }
}
