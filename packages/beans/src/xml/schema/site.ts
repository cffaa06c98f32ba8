import type { ClassResolver, Environment, ResourceLoader, TypeSpec } from '@vernal/core';
import type { BeanDefinition } from '../../model/bean-definition.js';
import type { Wired } from '../../model/descriptors.js';
import type { XmlLimits } from '../document/limits.js';
import type { XmlElement } from '../document/nodes.js';
import type { NamespaceHandler } from '../namespace-handler.js';
import type { Changes } from '../staging/changes.js';

/** What the `default-*` attributes of the enclosing `<beans>` elements amount to. */
export interface Defaults {
  readonly lazy: boolean;
  readonly merge: boolean;
  readonly autowire: AutowireMode;
  readonly autowireCandidates?: string;
  readonly dependencyCheck?: BeanDefinition['dependencyCheck'];
  readonly initMethod?: string;
  readonly destroyMethod?: string;
}

export type AutowireMode = NonNullable<BeanDefinition['autowire']> | 'autodetect';

/** A type as a descriptor holds it: a spec, or a class name that is resolved later. */
export type WrittenType = TypeSpec | (string & {});

/** Where an element stands: all that its meaning depends on, besides itself. */
export interface Site {
  readonly environment: Environment;
  readonly resourceLoader: ResourceLoader;
  readonly limits: XmlLimits;
  readonly classResolver: ClassResolver;
  readonly handlers: ReadonlyMap<string, NamespaceHandler>;
  readonly changes: Changes;
  readonly defaults: Defaults;
  /** The enclosing `<bean>`. */
  readonly owner?: { readonly name?: string; readonly scope?: string };
  /** Set inside a `<beans>` whose profile is not active, to the reason. No handler runs there. */
  readonly leftOut?: string;
  /** Values hold beans and beans hold values. This keeps their modules from importing each other. */
  readonly readValue: (
    element: XmlElement,
    parent: XmlElement,
    site: Site,
    defaultType?: WrittenType,
  ) => Wired;
}

export const NO_DEFAULTS: Defaults = { lazy: false, merge: false, autowire: 'no' };

export const TRUE_FALSE_DEFAULT = ['true', 'false', 'default'] as const;
export const AUTOWIRE_MODES = [
  'no',
  'byName',
  'byType',
  'constructor',
  'autodetect',
  'default',
] as const;
export const DEPENDENCY_CHECKS = ['none', 'simple', 'objects', 'all', 'default'] as const;

/** An attribute's word, unless it is absent or `default`. */
export function unlessDefault<W extends string>(word?: W): Exclude<W, 'default'> | undefined {
  return word === 'default' ? undefined : (word as Exclude<W, 'default'> | undefined);
}

/** The value of an attribute that is `true`, `false` or `default`. */
export function flag<D>(word: string | undefined, byDefault: D): boolean | D {
  return unlessDefault(word) === undefined ? byDefault : word === 'true';
}
