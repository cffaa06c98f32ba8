import type { Class } from '@vernal/core';
import type { BeanDefinition } from '../../model/bean-definition.js';
import { literal } from '../../model/descriptors.js';
import type { XmlElement } from '../document/nodes.js';
import { BEANS_NAMESPACE } from '../document/parse-document.js';
import type { NamespaceHandler, ParserContext } from '../namespace-handler.js';
import { compact } from '../schema/draft.js';
import { javaValues } from './java-values.js';
import {
  FieldRetrievingFactoryBean,
  ListFactoryBean,
  MapFactoryBean,
  PropertiesFactoryBean,
  PropertyPathFactoryBean,
  SetFactoryBean,
} from './util-beans.js';

const SPRING = 'org.springframework.beans.factory.config';

/** The attributes that `util`'s collections share with those of the `beans` schema. */
const CONTENT_ATTRIBUTES = ['value-type', 'key-type'];
const COLLECTION = { id: 'text', scope: 'text', 'value-type': 'text' } as const;

/** `util:list`, `set`, `map`, `properties`, `constant` and `property-path`. */
export const utilNamespace: NamespaceHandler = {
  namespace: 'http://www.springframework.org/schema/util',
  elements: {
    list: (element, context) => readCollection(element, context, ListFactoryBean, 'List'),
    set: (element, context) => readCollection(element, context, SetFactoryBean, 'Set'),
    map: (element, context) => readCollection(element, context, MapFactoryBean, 'Map'),
    properties: readProperties,
    constant: readConstant,
    'property-path': readPropertyPath,
  },
  standIns: {
    ...javaValues,
    [`${SPRING}.ListFactoryBean`]: standIn(ListFactoryBean),
    [`${SPRING}.SetFactoryBean`]: standIn(SetFactoryBean),
    [`${SPRING}.MapFactoryBean`]: standIn(MapFactoryBean),
    [`${SPRING}.PropertiesFactoryBean`]: standIn(PropertiesFactoryBean),
    [`${SPRING}.FieldRetrievingFactoryBean`]: standIn(FieldRetrievingFactoryBean),
  },
};

function standIn(type: Class): (own: BeanDefinition, context: ParserContext) => BeanDefinition {
  return (own, context) => ({ ...own, ...builtBy(type, context) });
}

function builtBy(type: Class, context: ParserContext): BeanDefinition {
  const { source, environment, resourceLoader, limits } = context;
  return {
    class: type,
    role: 'support',
    inject: [literal({ source, environment, resourceLoader, limits })],
  };
}

function readCollection(
  element: XmlElement,
  context: ParserContext,
  type: Class,
  kind: 'List' | 'Set' | 'Map',
): BeanDefinition {
  const classAttribute = `${element.localName}-class`;
  const attributes: Record<string, string | undefined> = context.read(element, {
    attributes: {
      ...COLLECTION,
      [classAttribute]: 'text',
      ...(kind === 'Map' && { 'key-type': 'text' }),
    } as Record<string, 'text'>,
    children: 'any',
  });
  const properties = compact({
    [`source${kind}`]: readContents(element, element.localName, context),
    [`target${kind}Class`]: textOf(attributes[classAttribute], element, context),
  });
  return compact({ ...builtBy(type, context), scope: attributes.scope || undefined, properties });
}

function readProperties(element: XmlElement, context: ParserContext): BeanDefinition {
  const attributes = context.read(element, {
    attributes: {
      ...COLLECTION,
      location: 'text',
      'ignore-resource-not-found': 'boolean',
      'local-override': 'boolean',
    },
    children: 'any',
  });
  const properties = compact({
    locations: textOf(attributes.location, element, context),
    properties: readContents(element, 'props', context),
    ignoreResourceNotFound: attributes['ignore-resource-not-found'],
    localOverride: attributes['local-override'],
  });
  const scope = attributes.scope || undefined;
  return compact({ ...builtBy(PropertiesFactoryBean, context), scope, properties });
}

/** The element's children, read as those of the `beans` schema's collection of this name. */
function readContents(element: XmlElement, localName: string, context: ParserContext): unknown {
  const attributes = element.attributes.filter(({ name }) => CONTENT_ATTRIBUTES.includes(name));
  return context.parseValue({ ...element, namespace: BEANS_NAMESPACE, localName, attributes });
}

function textOf(text: string | undefined, element: XmlElement, context: ParserContext): unknown {
  return text?.trim() ? context.value(text.trim(), element) : undefined;
}

function readConstant(element: XmlElement, context: ParserContext): BeanDefinition | undefined {
  const { id, 'static-field': field } = context.read(element, {
    attributes: { id: 'text', 'static-field': 'required' },
  });
  const properties = { staticField: context.value(field, element) };
  const definition = { ...builtBy(FieldRetrievingFactoryBean, context), properties };
  return id ? definition : namedAfter(field, definition, element, context);
}

function readPropertyPath(element: XmlElement, context: ParserContext): BeanDefinition | undefined {
  const { id, path } = context.read(element, { attributes: { id: 'text', path: 'required' } });
  const dot = path.indexOf('.');
  if (dot <= 0) throw context.fault(element, `'${path}' must be a bean's name, a dot and a path.`);
  const properties = {
    targetObject: context.ref(path.slice(0, dot), element),
    propertyPath: context.value(path.slice(dot + 1), element),
  };
  const definition = { class: PropertyPathFactoryBean, properties };
  return id ? definition : namedAfter(path, definition, element, context);
}

/** As in Spring, these two need no `id`: in `<beans>` they are named for what they fetch. */
function namedAfter(
  name: string,
  definition: BeanDefinition,
  element: XmlElement,
  context: ParserContext,
): BeanDefinition | undefined {
  if (context.isNested) return definition;
  context.registerBeanDefinition(name, { ...definition, lazy: context.defaultsFor(name).lazy });
  context.registerComponent(element, [name]);
  return undefined;
}
