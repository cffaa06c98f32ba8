import { didYouMean, isPlainObject } from '@vernal/core/internal';
import type { BeanDefinition } from '../../model/bean-definition.js';
import type { BeanDefinitionStoreError } from '../../model/errors/errors.js';
import { faultAt, invalid, placing } from '../document/faults.js';
import type { XmlAttribute, XmlElement, XmlNode } from '../document/nodes.js';
import { BEANS_NAMESPACE } from '../document/parse-document.js';
import { readElement, unknownElement } from '../document/shape.js';
import type { NamespaceHandler, ParserContext } from '../namespace-handler.js';
import { defaultsFor, FROM_A_FILE } from './defaults.js';
import { reference, textValue } from './single-value.js';
import type { Site } from './site.js';

const SPRING = 'http://www.springframework.org/schema/';

const PROVIDERS = new Map([
  [`${SPRING}aop`, "Use XmlApplicationContext, or add aopNamespace from '@vernal/aop/xml'."],
  [`${SPRING}context`, "Use XmlApplicationContext from '@vernal/context/xml'."],
  [`${SPRING}tx`, "Add txNamespace from '@vernal/tx/xml' to the option 'namespaces'."],
]);

/** Hands an element of another namespace to its handler, and gives its definition if it has one. */
export function readForeignElement(
  element: XmlElement,
  parent: XmlElement,
  site: Site,
): BeanDefinition | undefined {
  const parse = pick(handlerFor(element, site).elements, element, parent);
  const result = placing(element, () => parse(element, contextFor(element, site)));
  if (result === undefined) return undefined;
  const scope = site.owner?.scope;
  return {
    ...(scope && { scope }),
    lazy: site.defaults.lazy,
    disposeOnFailure: false,
    source: element.source,
    ...checked(result, element),
  };
}

export function decorateWithElement(
  element: XmlElement,
  bean: XmlElement,
  definition: BeanDefinition,
  site: Site,
): BeanDefinition {
  const decorate = pick(handlerFor(element, site).decorators, element, bean);
  const context = contextFor(element, site);
  return placing(element, () => checked(decorate(element, definition, context), element));
}

export function decorateWithAttribute(
  attribute: XmlAttribute,
  bean: XmlElement,
  definition: BeanDefinition,
  site: Site,
): BeanDefinition {
  const handler = attribute.namespace === BEANS_NAMESPACE ? undefined : handlerFor(attribute, site);
  if (!handler?.decorateAttribute) {
    const reason = `<${bean.name}> has no attribute '${attribute.name}'.`;
    throw faultAt(attribute, 'XML_UNKNOWN_ATTRIBUTE', reason);
  }
  const context = contextFor(bean, site);
  return placing(attribute, () =>
    checked(handler.decorateAttribute!(attribute, definition, context), attribute),
  );
}

/** The definition as a namespace rewrites it, if its class is one that the namespace stands in for. */
export function withStandIn(
  bean: XmlElement,
  definition: BeanDefinition,
  site: Site,
): BeanDefinition {
  const name = definition.class;
  if (typeof name !== 'string' || site.classResolver.find(name)) return definition;
  for (const { standIns } of site.handlers.values()) {
    if (!standIns || !Object.hasOwn(standIns, name)) continue;
    return placing(bean, () => checked(standIns[name]!(definition, contextFor(bean, site)), bean));
  }
  return definition;
}

function handlerFor(node: XmlNode, site: Site): NamespaceHandler {
  const handler = site.handlers.get(node.namespace);
  if (handler) return handler;
  throw unknownNamespace(node, [BEANS_NAMESPACE, ...site.handlers.keys()]);
}

function unknownNamespace(node: XmlNode, known: readonly string[]): BeanDefinitionStoreError {
  const { name, namespace } = node;
  // Spring's URIs differ by a few letters, so only a slip in their common part is a near match.
  const isSprings = namespace.startsWith(SPRING);
  const fix =
    PROVIDERS.get(namespace) ??
    (isSprings ? undefined : didYouMean(namespace, known)) ??
    `The option 'namespaces' adds handlers. There are some for ${known.join(', ')}.`;
  const reason = namespace
    ? `'${name}' is in the namespace ${namespace}, which has no handler.`
    : `'${name}' is in no namespace, though the document's root is in one.`;
  return faultAt(node, 'XML_UNKNOWN_NAMESPACE', reason, { fix });
}

function pick<T>(
  table: Readonly<Record<string, T>> = {},
  element: XmlElement,
  parent: XmlElement,
): T {
  if (Object.hasOwn(table, element.localName)) return table[element.localName]!;
  throw unknownElement(element, parent, Object.keys(table));
}

function checked(result: unknown, node: XmlNode): BeanDefinition {
  if (isPlainObject(result)) return result;
  throw invalid(node, `The handler of '${node.name}' must return a definition, and not be async.`);
}

function contextFor(current: XmlElement, site: Site): ParserContext {
  const { changes } = site;
  const { source } = current;
  return {
    source,
    environment: site.environment,
    resourceLoader: site.resourceLoader,
    limits: site.limits,
    beanName: site.owner?.name,
    isNested: site.owner !== undefined,
    defaultsFor: (name) => defaultsFor(name, site.defaults),
    read: readElement,
    fault: (node, reason, options) => faultAt(node, 'XML_INVALID', reason, options),
    value: (text, node) => textValue(text, node),
    ref: (name, node) => reference(name, node),
    parseValue: (element) => site.readValue(element, current, { owner: {}, ...site }),
    findBeanDefinition: (name) => changes.find(name),
    generateBeanName: (prefix) => changes.generateName(prefix),
    registerBeanDefinition: (name, definition) =>
      changes.define(name, { ...FROM_A_FILE, source, ...definition }, source),
    updateBeanDefinition: (name, edit) => changes.update(name, edit, source),
    registerAlias: (name, alias) => changes.alias(name, alias, source),
    registerComponent: ({ name, source }, beanNames) =>
      changes.tell((listener) => listener.componentRegistered?.({ name, beanNames, source })),
  };
}
