import { ConversionService, convertWith } from '../conversion/conversion-service.js';
import { requireType } from '../conversion/convert-value.js';
import { VernalError } from '../errors.js';
import { didYouMean } from '../support/near-matches.js';
import { requireKnownOptions } from '../support/options.js';
import type { TypeSpec, ValueOf } from '../type-spec.js';
import { bind } from './binding/bind.js';
import type { SchemaOutput, StandardSchema } from './binding/standard-schema.js';
import { describe, Lookup, propertyNames, resolveText } from './lookup.js';
import { noteProfile, ProfileSettings } from './profile-settings.js';
import { readProperty } from './property.js';
import { checkedProfiles, matchesProfiles } from './profiles.js';
import {
  MapPropertySource,
  SystemEnvironmentPropertySource,
  type Properties,
  type PropertySource,
} from './property-source.js';
import { PropertySources } from './property-sources.js';
import { warningsOf } from './warnings.js';

/** With neither `properties` nor `sources`, an environment reads the process's variables. */
export interface EnvironmentOptions {
  /** Flat or nested. They come before `sources`, in a source named `properties`. */
  readonly properties?: Properties;
  /** The first that has a key answers it. */
  readonly sources?: Iterable<PropertySource>;
  /** If there are none, the property `vernal.profiles.active` lists them. */
  readonly activeProfiles?: readonly string[];
  /** What applies when none is active: else `vernal.profiles.default`, or else `default`. */
  readonly defaultProfiles?: readonly string[];
}

const OPTIONS = ['properties', 'sources', 'activeProfiles', 'defaultProfiles'];

/** An application's properties, from ordered sources, and its profiles. */
export class Environment {
  readonly propertySources: PropertySources = new PropertySources();
  /** Converts for `getProperty(key, type)`. */
  readonly conversionService: ConversionService = new ConversionService();
  #activeProfiles: readonly string[];
  #defaultProfiles: readonly string[] | undefined;

  constructor(options: EnvironmentOptions = {}) {
    requireKnownOptions('Environment', options, OPTIONS);
    const { properties, sources, activeProfiles = [], defaultProfiles } = options;
    const own = properties && new MapPropertySource('properties', properties);
    if (own) this.propertySources.addLast(own);
    this.propertySources.merge(sources ?? (own ? [] : processSources()));
    this.#activeProfiles = checkedProfiles(activeProfiles);
    this.#defaultProfiles = defaultProfiles && checkedProfiles(defaultProfiles);
  }

  containsProperty(key: string): boolean {
    const { leaf, isList } = new Lookup(this).find(key);
    return isList || leaf?.value !== undefined;
  }

  /**
   * The value with its placeholders resolved, as text or as the type. It is `undefined` if the key
   * is not set, or is empty and the type has no empty value.
   */
  getProperty(key: string): string | undefined;
  getProperty<const S extends TypeSpec>(key: string, type: S): ValueOf<S> | undefined;
  getProperty(key: string, type: TypeSpec = String): unknown {
    requireType(type);
    const property = readProperty(new Lookup(this), key, type);
    if (!property) return undefined;
    return convertWith(this.conversionService, property.value, type, property) ?? undefined;
  }

  /** As `getProperty`, but throws where that gives `undefined`. */
  getRequiredProperty(key: string): string;
  getRequiredProperty<const S extends TypeSpec>(key: string, type: S): ValueOf<S>;
  getRequiredProperty(key: string, type: TypeSpec = String): unknown {
    const value = this.getProperty(key, type);
    if (value !== undefined) return value;
    const empty = new Lookup(this).find(key).leaf;
    const names = Array.from(this.propertySources, ({ name }) => name).join(', ') || 'none';
    const hint = didYouMean(key, propertyNames(this)) ?? `Sources searched: ${names}.`;
    const fault = empty ? `${describe(key, empty)} is empty.` : `'${key}' is not set. ${hint}`;
    throw new VernalError('PROPERTY_NOT_FOUND', `The required property ${fault}`);
  }

  /** Replaces `${key}` and `${key:default}`. A placeholder that has no value stays in the text. */
  resolvePlaceholders(text: string): string {
    return resolveText(this, text, { lenient: true });
  }

  /** As `resolvePlaceholders`, but throws a `PlaceholderError` for one that has no value. */
  resolveRequiredPlaceholders(text: string): string {
    return resolveText(this, text);
  }

  /**
   * Gathers the properties under the prefix into an object, and gives what the schema makes of it:
   * at once, or as a promise if the validator is async. The validator may run several times.
   */
  bind<S extends StandardSchema>(
    prefix: string,
    schema: S,
  ): S extends { readonly async: true } ? Promise<SchemaOutput<S>> : SchemaOutput<S>;
  bind(prefix: string, schema: StandardSchema): unknown {
    return bind(this, prefix, schema);
  }

  /**
   * Those that were set, or else those that `vernal.profiles.active` lists. Those of
   * `vernal.profiles.include` come before them, and each group is followed by its members.
   */
  get activeProfiles(): readonly string[] {
    const settings = new ProfileSettings(this);
    const own = this.#activeProfiles.length > 0 ? this.#activeProfiles : settings.listed('active');
    return settings.withMembers([...settings.included(), ...(own ?? [])]);
  }

  /** The profiles that apply when none is active. */
  get defaultProfiles(): readonly string[] {
    const settings = new ProfileSettings(this);
    return settings.withMembers(this.#defaultProfiles ?? settings.listed('default') ?? ['default']);
  }

  /**
   * What the configuration holds that was passed over or is in doubt, a sentence each. A context
   * logs these, and its `validate()` lists them.
   */
  get warnings(): readonly string[] {
    return warningsOf(this);
  }

  setActiveProfiles(...profiles: string[]): void {
    this.#activeProfiles = checkedProfiles(profiles);
  }

  /** Whether any of the expressions holds, such as `dev`, `!test` or `prod & (eu | us)`. */
  acceptsProfiles(...expressions: string[]): boolean {
    if (expressions.length === 0) {
      throw new VernalError('INVALID_PROFILE', 'Give at least one profile expression.');
    }
    const active = this.activeProfiles;
    const profiles = active.length > 0 ? active : this.defaultProfiles;
    const isActive = (name: string): boolean => {
      noteProfile(this, name);
      return profiles.includes(name);
    };
    return expressions.map((expression) => matchesProfiles(expression, isActive)).includes(true);
  }

  /** Takes on the parent's sources, behind its own, and the parent's profiles. */
  merge(parent: Environment): void {
    const ownDefaults = this.defaultProfiles.filter((name) => name !== 'default');
    this.setActiveProfiles(...this.activeProfiles, ...parent.activeProfiles);
    this.#defaultProfiles = checkedProfiles([...ownDefaults, ...parent.defaultProfiles]);
    this.propertySources.merge(parent.propertySources);
  }
}

let processSource: PropertySource | undefined;

/** One source for all environments, so that merging two does not list it twice. */
function processSources(): PropertySource[] {
  if (!globalThis.process?.env) return [];
  return [
    (processSource ??= new SystemEnvironmentPropertySource('systemEnvironment', process.env)),
  ];
}
