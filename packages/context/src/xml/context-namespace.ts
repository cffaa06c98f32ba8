import { literal, type BeanDefinition } from '@vernal/beans';
import { wire } from '@vernal/beans/internal';
import type {
  AttributeValues,
  NamespaceHandler,
  ParserContext,
  XmlElement,
} from '@vernal/beans/xml';
import { PRIORITY_ORDERED, type Class } from '@vernal/core';
import type { AnnotationConfig } from './annotation-config.js';
import { readComponentScan } from './component-scan.js';
import { mapWiring } from './map-wiring.js';
import {
  PropertyPlaceholderConfigurer,
  PropertySourcesPlaceholderConfigurer,
} from './placeholder-configurer.js';
import { PropertyOverrideConfigurer } from './override-configurer.js';

const CONFIGURER = {
  location: 'text',
  'properties-ref': 'text',
  'file-encoding': 'text',
  order: 'integer',
  'ignore-resource-not-found': 'boolean',
  'ignore-unresolvable': 'boolean',
  'local-override': 'boolean',
} as const;

const PLACEHOLDER = {
  ...CONFIGURER,
  'system-properties-mode': ['ENVIRONMENT', 'NEVER', 'FALLBACK', 'OVERRIDE'],
  'value-separator': 'text',
  'trim-values': 'boolean',
  'null-value': 'text',
} as const;

/** What a configurer resolves by itself, since no other can have run when it is made. */
const OWN_TEXT = ['location', 'locations', 'properties', 'propertiesArray'];

/** The handler of `context:*` for one load. It notes in `annotations` what has to follow. */
export function contextNamespace(annotations: AnnotationConfig): NamespaceHandler {
  return {
    namespace: 'http://www.springframework.org/schema/context',
    elements: {
      'property-placeholder': readPlaceholder,
      'property-override': readOverride,
      'annotation-config'(element, context) {
        context.read(element, {});
        annotations.isOn = true;
      },
      'component-scan'(element, context) {
        const scan = readComponentScan(element, context);
        annotations.isOn ||= scan.annotationConfig;
        annotations.scans.push(scan);
      },
      'load-time-weaver': jvmOnly('Use <aop:config> or <aop:aspectj-autoproxy> for aspects.'),
      'spring-configured': jvmOnly(
        'Make the object a prototype bean, and get it from the context.',
      ),
      'mbean-export': jvmOnly('Remove it.'),
      'mbean-server': jvmOnly('Remove it.'),
    },
    standIns: {
      'org.springframework.context.support.PropertySourcesPlaceholderConfigurer': standIn(
        PropertySourcesPlaceholderConfigurer,
      ),
      'org.springframework.beans.factory.config.PropertyPlaceholderConfigurer': standIn(
        PropertyPlaceholderConfigurer,
      ),
      'org.springframework.beans.factory.config.PropertyOverrideConfigurer': standIn(
        PropertyOverrideConfigurer,
      ),
    },
  };
}

function jvmOnly(fix: string): (element: XmlElement, context: ParserContext) => never {
  return (element, context) => {
    throw context.fault(element, `<${element.name}> has a meaning only on the JVM.`, { fix });
  };
}

function readPlaceholder(element: XmlElement, context: ParserContext): BeanDefinition {
  const attributes = context.read(element, { attributes: PLACEHOLDER });
  const mode = attributes['system-properties-mode'] ?? 'ENVIRONMENT';
  const isCurrent = mode === 'ENVIRONMENT';
  const type = isCurrent ? PropertySourcesPlaceholderConfigurer : PropertyPlaceholderConfigurer;
  return configurer(type, context, {
    ...sharedProperties(attributes, element, context),
    ignoreUnresolvablePlaceholders: attributes['ignore-unresolvable'],
    systemPropertiesModeName: isCurrent ? undefined : `SYSTEM_PROPERTIES_MODE_${mode}`,
    valueSeparator: attributes['value-separator'],
    trimValues: attributes['trim-values'],
    nullValue: attributes['null-value'],
  });
}

function readOverride(element: XmlElement, context: ParserContext): BeanDefinition {
  const attributes = context.read(element, { attributes: CONFIGURER });
  return configurer(PropertyOverrideConfigurer, context, {
    ...sharedProperties(attributes, element, context),
    ignoreInvalidKeys: attributes['ignore-unresolvable'],
  });
}

function sharedProperties(
  attributes: AttributeValues<{ attributes: typeof CONFIGURER }>,
  element: XmlElement,
  context: ParserContext,
): Record<string, unknown> {
  const { location, 'properties-ref': ref } = attributes;
  return {
    locations: location ? context.value(location, element) : undefined,
    properties: ref ? context.ref(ref, element) : undefined,
    fileEncoding: attributes['file-encoding'],
    order: attributes.order,
    ignoreResourceNotFound: attributes['ignore-resource-not-found'],
    localOverride: attributes['local-override'],
  };
}

function configurer(type: Class, context: ParserContext, values: object): BeanDefinition {
  const properties = Object.fromEntries(
    Object.entries(values).filter(([, it]) => it !== undefined),
  );
  return standIn(type)({ properties }, context);
}

function standIn(type: Class): (own: BeanDefinition, context: ParserContext) => BeanDefinition {
  return (own, { source, environment, resourceLoader, limits }) => ({
    ...own,
    class: type,
    provides: [PRIORITY_ORDERED],
    role: 'infrastructure',
    inject: [literal({ source, environment, resourceLoader, limits })],
    properties: Object.fromEntries(
      Object.entries(own.properties ?? {}).map(([name, value]) => [
        name,
        OWN_TEXT.includes(name) ? keepingPlaceholders(value) : value,
      ]),
    ),
  });
}

function keepingPlaceholders(value: unknown): unknown {
  return mapWiring(value, (wired) =>
    wired.kind === 'value' && !wired.text.includes('#{')
      ? wire({ kind: 'literal', value: wired.text, source: wired.source, isText: true })
      : wired,
  );
}
