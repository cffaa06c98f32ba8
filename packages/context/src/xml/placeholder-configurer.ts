import type { BeanFactory } from '@vernal/beans';
import { invalidArgument } from '@vernal/beans/internal';
import { MapPropertySource, type PropertySource, type TypeSpec } from '@vernal/core';
import { resolveCollection, resolveText } from '@vernal/core/internal';
import { resolveDefinitions } from './resolve-definitions.js';
import { PropertyResourceConfigurer } from './resource-configurer.js';

/** Resolves `${...}` from the environment, and then from its own files and properties. */
export class PropertySourcesPlaceholderConfigurer extends PropertyResourceConfigurer {
  placeholderPrefix = '${';
  placeholderSuffix = '}';
  valueSeparator: string | null = ':';
  ignoreUnresolvablePlaceholders = false;
  trimValues = false;
  /** The text that stands for `null`. */
  nullValue: string | undefined = undefined;
  #beanName: string | undefined;

  setBeanName(name: string): void {
    this.#beanName = name;
  }

  protected processProperties(factory: BeanFactory, own: ReadonlyMap<string, unknown>): void {
    const local = new MapPropertySource('localProperties', own);
    const inOrder = (): PropertySource[] =>
      this.arrange([...(this.origin.environment?.propertySources ?? [])], local);
    // One object serves every placeholder, since a lookup keeps the sources' tree under it.
    const sources = { propertySources: { [Symbol.iterator]: () => inOrder().values() } };
    const options = {
      prefix: this.placeholderPrefix,
      suffix: this.placeholderSuffix,
      separator: this.valueSeparator || null,
      lenient: this.ignoreUnresolvablePlaceholders,
    };
    const resolve = (text: string): string | null => {
      const resolved = resolveText(sources, text, options);
      const value = this.trimValues ? resolved.trim() : resolved;
      return value === this.nullValue ? null : value;
    };
    resolve.resolveCollection = (text: string, type: TypeSpec): unknown =>
      resolveCollection(sources, text, type, options);
    factory.addEmbeddedValueResolver(resolve);
    resolveDefinitions(factory, resolve, this.#beanName);
  }

  /** The sources in the order in which they are asked. */
  protected arrange(environment: PropertySource[], local: PropertySource): PropertySource[] {
    return this.localOverride ? [local, ...environment] : [...environment, local];
  }
}

const MODES = ['NEVER', 'FALLBACK', 'OVERRIDE'].map((mode) => `SYSTEM_PROPERTIES_MODE_${mode}`);

/** Spring's older configurer, whose files come first. The environment is its system properties. */
export class PropertyPlaceholderConfigurer extends PropertySourcesPlaceholderConfigurer {
  /** 0 never asks the environment, 1 asks it last, and 2 first. */
  systemPropertiesMode = 1;
  searchSystemEnvironment = true;

  set systemPropertiesModeName(name: string) {
    if (!MODES.includes(name)) throw invalidArgument(`'${name}' is none of ${MODES.join(', ')}.`);
    this.systemPropertiesMode = MODES.indexOf(name);
  }

  protected override arrange(all: PropertySource[], local: PropertySource): PropertySource[] {
    const environment = all.filter(
      ({ name }) => this.searchSystemEnvironment || name !== 'systemEnvironment',
    );
    if (this.systemPropertiesMode === 0) return [local];
    return this.systemPropertiesMode === 2 ? [...environment, local] : [local, ...environment];
  }
}
