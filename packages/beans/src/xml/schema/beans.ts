import { keysOf } from '@vernal/core/internal';
import { BeanDefinitionStoreError } from '../../model/errors/errors.js';
import { faultAt, invalid, placing } from '../document/faults.js';
import type { XmlElement } from '../document/nodes.js';
import { BEANS_NAMESPACE } from '../document/parse-document.js';
import { attributeOf, readElement, unknownElement } from '../document/shape.js';
import { splitNames } from '../document/text.js';
import { readBean, type ReadBean } from './bean.js';
import { readForeignElement } from './foreign.js';
import { described, isBeans } from './single-value.js';
import {
  AUTOWIRE_MODES,
  DEPENDENCY_CHECKS,
  flag,
  TRUE_FALSE_DEFAULT,
  unlessDefault,
  type Site,
} from './site.js';

/** An `<import>`. Whoever is handed it reads the other file before asking for the next. */
export interface Import {
  readonly location: string;
  readonly element: XmlElement;
}

/** The names that one `<beans>` has used, and the elements that did. */
type UsedNames = Map<string, XmlElement>;

const BEANS = {
  attributes: {
    profile: 'text',
    'default-lazy-init': TRUE_FALSE_DEFAULT,
    'default-merge': TRUE_FALSE_DEFAULT,
    'default-autowire': AUTOWIRE_MODES,
    'default-autowire-candidates': 'text',
    'default-dependency-check': DEPENDENCY_CHECKS,
    'default-init-method': 'text',
    'default-destroy-method': 'text',
  },
  children: 'any',
} as const;

/** Stages what a document defines, pausing at each import. */
export function* readRoot(root: XmlElement, site: Site): Generator<Import, void> {
  if (isBeans(root, 'beans')) return yield* readBeans(root, site);
  if (root.namespace !== BEANS_NAMESPACE) return defineForeign(root, root, site);
  throw invalid(root, `The root element must be <beans>, not <${root.name}>.`);
}

function* readBeans(element: XmlElement, outer: Site): Generator<Import, void> {
  const site = enter(element, outer);
  const used: UsedNames = new Map();
  for (const child of described(element).children) {
    try {
      yield* readChild(child, element, used, site);
    } catch (error) {
      // Spring holds a section that it leaves out to the schema, and to nothing more.
      if (!site.leftOut || isMisspelling(error)) throw error;
    }
  }
}

function isMisspelling(error: unknown): boolean {
  return !(error instanceof BeanDefinitionStoreError) || error.code.startsWith('XML_UNKNOWN');
}

function enter(element: XmlElement, outer: Site): Site {
  const attributes = readElement(element, BEANS);
  const { defaults } = outer;
  return {
    ...outer,
    leftOut: outer.leftOut ?? whyLeftOut(element, outer),
    defaults: {
      lazy: flag(attributes['default-lazy-init'], defaults.lazy),
      merge: flag(attributes['default-merge'], defaults.merge),
      autowire: unlessDefault(attributes['default-autowire']) ?? defaults.autowire,
      autowireCandidates: attributes['default-autowire-candidates'] ?? defaults.autowireCandidates,
      dependencyCheck:
        unlessDefault(attributes['default-dependency-check']) ?? defaults.dependencyCheck,
      initMethod: attributes['default-init-method'] ?? defaults.initMethod,
      destroyMethod: attributes['default-destroy-method'] ?? defaults.destroyMethod,
    },
  };
}

function whyLeftOut(element: XmlElement, { environment }: Site): string | undefined {
  const attribute = attributeOf(element, 'profile');
  const text = attribute?.value.trim();
  if (!attribute || !text) return undefined;
  // Spaces separate names, but not the parts of an expression such as `prod & eu`.
  const profiles = /[&|()]/.test(text) ? text.split(/[,;]/) : splitNames(text);
  const isActive = placing(attribute, () => environment.acceptsProfiles(...profiles));
  return isActive ? undefined : `its profile is '${text}'`;
}

function* readChild(
  child: XmlElement,
  parent: XmlElement,
  used: UsedNames,
  site: Site,
): Generator<Import, void> {
  if (child.namespace !== BEANS_NAMESPACE) return defineForeign(child, parent, site);
  switch (child.localName) {
    case 'bean':
      return defineBean(child, used, site);
    case 'alias':
      return defineAlias(child, site);
    case 'beans':
      return yield* readBeans(child, site);
    case 'import': {
      const { resource } = readElement(child, { attributes: { resource: 'required' } });
      if (site.leftOut) return;
      const location = placing(child, () => site.environment.resolveRequiredPlaceholders(resource));
      return yield { location: location.trim(), element: child };
    }
    default:
      throw unknownElement(child, parent, ['bean', 'alias', 'import', 'beans', 'description']);
  }
}

function defineBean(element: XmlElement, used: UsedNames, site: Site): void {
  const bean = readBean(element, site);
  if (site.leftOut) return recordLeftOut(bean, site.leftOut, site);
  const { changes } = site;
  const { source } = element;
  claimNames(bean, element, used);
  const name = bean.name ?? changes.generateName(namePrefix(bean, element));
  const aliases = [...bean.aliases];
  if (!bean.name && bean.className && !changes.isInUse(bean.className)) {
    aliases.push(bean.className);
  }
  changes.define(name, bean.definition, source);
  for (const alias of aliases) changes.alias(name, alias, source);
  changes.tell((listener) => listener.componentRegistered?.({ name, beanNames: [name], source }));
}

function recordLeftOut(bean: ReadBean, reason: string, site: Site): void {
  const type = bean.className ? site.classResolver.find(bean.className) : undefined;
  const name = bean.name ?? bean.className;
  if (name) site.changes.exclude({ name, keys: type ? keysOf(type) : [], reason });
  for (const alias of bean.aliases) site.changes.exclude({ name: alias, keys: [], reason });
}

function claimNames({ name, aliases }: ReadBean, element: XmlElement, used: UsedNames): void {
  const names = name === undefined ? aliases : [name, ...aliases];
  for (const beanName of names) {
    const earlier = used.get(beanName);
    if (!earlier) continue;
    const { line } = earlier.source;
    const reason = `The name '${beanName}' is already used in this <beans>, on line ${line}.`;
    throw faultAt(element, 'XML_DUPLICATE_NAME', reason, { beanName });
  }
  for (const beanName of names) used.set(beanName, element);
}

function namePrefix({ className, definition }: ReadBean, element: XmlElement): string {
  if (className) return className;
  if (definition.parent) return `${definition.parent}$child`;
  if (definition.factoryBean) return `${definition.factoryBean}$created`;
  throw invalid(element, "A bean with no name needs 'class', 'parent' or 'factory-bean'.");
}

function defineAlias(element: XmlElement, { changes, leftOut }: Site): void {
  const { name, alias } = readElement(element, {
    attributes: { name: 'required', alias: 'required' },
  });
  if (leftOut) return changes.exclude({ name: alias, keys: [], reason: leftOut });
  const { source } = element;
  changes.alias(name, alias, source);
  changes.tell((listener) => listener.aliasRegistered?.({ name, alias, source }));
}

function defineForeign(element: XmlElement, parent: XmlElement, site: Site): void {
  const { changes, leftOut } = site;
  const id = attributeOf(element, 'id')?.value;
  if (leftOut) return id ? changes.exclude({ name: id, keys: [], reason: leftOut }) : undefined;
  const definition = readForeignElement(element, parent, site);
  if (!definition) return;
  const { source } = element;
  const name = id || changes.generateName(element.name);
  changes.define(name, definition, source);
  const component = { name: element.name, beanNames: [name], source };
  changes.tell((listener) => listener.componentRegistered?.(component));
}
