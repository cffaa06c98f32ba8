import type { BeanDefinition } from '../../model/bean-definition.js';
import { invalid } from '../document/faults.js';
import type { XmlElement } from '../document/nodes.js';
import { BEANS_NAMESPACE } from '../document/parse-document.js';
import { readElement, type AttributeValues } from '../document/shape.js';
import { splitNames } from '../document/text.js';
import { autowiring, defaultsFor, FROM_A_FILE } from './defaults.js';
import { compact } from './draft.js';
import { decorateWithAttribute, decorateWithElement, withStandIn } from './foreign.js';
import { readMembers } from './members.js';
import { described } from './single-value.js';
import {
  AUTOWIRE_MODES,
  DEPENDENCY_CHECKS,
  flag,
  TRUE_FALSE_DEFAULT,
  unlessDefault,
  type Site,
} from './site.js';

const BEAN = {
  attributes: {
    id: 'text',
    name: 'text',
    class: 'text',
    parent: 'text',
    scope: 'text',
    abstract: 'boolean',
    'lazy-init': TRUE_FALSE_DEFAULT,
    autowire: AUTOWIRE_MODES,
    'depends-on': 'text',
    'autowire-candidate': TRUE_FALSE_DEFAULT,
    primary: 'boolean',
    'init-method': 'text',
    'destroy-method': 'text',
    'factory-method': 'text',
    'factory-bean': 'text',
    // Spring has dropped these two, but files in the DOCTYPE form have them.
    singleton: 'boolean',
    'dependency-check': DEPENDENCY_CHECKS,
  },
  children: 'any',
} as const;

type Attributes = AttributeValues<typeof BEAN>;

/** A `<bean>`, read but not registered. */
export interface ReadBean {
  readonly name: string | undefined;
  readonly aliases: readonly string[];
  /** The `class` attribute. */
  readonly className: string | undefined;
  readonly definition: BeanDefinition;
}

export function readBean(element: XmlElement, outer: Site): ReadBean {
  const own = element.attributes.filter(({ namespace }) => namespace === '');
  const attributes = readElement({ ...element, attributes: own }, BEAN);
  const aliases = splitNames(attributes.name);
  const name = attributes.id?.trim() ? attributes.id : aliases.shift();
  const className = attributes.class?.trim() || undefined;
  const scope = scopeOf(element, attributes, outer);
  const site: Site = { ...outer, owner: { name, scope } };
  const { description, children } = described(element);

  let definition: BeanDefinition = compact({
    class: className,
    scope,
    description,
    ...settingsOf(attributes, defaultsFor(name, site.defaults)),
    ...callbacksOf(attributes),
    ...readMembers(children, element, site),
    ...FROM_A_FILE,
    source: element.source,
  });
  if (!site.leftOut) definition = decorate(element, definition, site);
  return { name, aliases, className, definition };
}

/** Other namespaces see the bean complete, and have their turn in Spring's order. */
function decorate(element: XmlElement, definition: BeanDefinition, site: Site): BeanDefinition {
  for (const attribute of element.attributes) {
    if (attribute.namespace === '') continue;
    definition = decorateWithAttribute(attribute, element, definition, site);
  }
  for (const child of element.children) {
    if (child.namespace === BEANS_NAMESPACE) continue;
    definition = decorateWithElement(child, element, definition, site);
  }
  return withStandIn(element, definition, site);
}

function scopeOf(
  element: XmlElement,
  { scope, singleton }: Attributes,
  site: Site,
): string | undefined {
  if (singleton === undefined) return (scope ?? site.owner?.scope)?.trim() || undefined;
  if (scope !== undefined) throw invalid(element, "A bean has 'scope' or 'singleton', not both.");
  return singleton ? 'singleton' : 'prototype';
}

function settingsOf(attributes: Attributes, defaults: BeanDefinition): BeanDefinition {
  const mode = unlessDefault(attributes.autowire);
  const dependsOn = splitNames(attributes['depends-on']);
  return {
    ...defaults,
    parent: attributes.parent || undefined,
    abstract: attributes.abstract,
    factoryBean: attributes['factory-bean'] || undefined,
    factoryMethod: attributes['factory-method'] || undefined,
    // Always written, so that a child in XML never takes its parent's, as in Spring.
    lazy: flag(attributes['lazy-init'], defaults.lazy),
    ...(mode && autowiring(mode)),
    autowireCandidate: flag(attributes['autowire-candidate'], defaults.autowireCandidate),
    primary: attributes.primary,
    dependsOn: dependsOn.length > 0 ? dependsOn : undefined,
    dependencyCheck: unlessDefault(attributes['dependency-check']) ?? defaults.dependencyCheck,
    disposeOnFailure: false,
    preferSetters: true,
  };
}

/** An empty attribute names no method, and so switches off the default's and the parent's. */
function callbacksOf(attributes: Attributes): BeanDefinition {
  const { 'init-method': initMethod, 'destroy-method': destroyMethod } = attributes;
  const enforceInitMethod = Boolean(initMethod);
  const enforceDestroyMethod = Boolean(destroyMethod);
  return {
    ...(initMethod !== undefined && { initMethod, enforceInitMethod }),
    ...(destroyMethod !== undefined && { destroyMethod, enforceDestroyMethod }),
  };
}
