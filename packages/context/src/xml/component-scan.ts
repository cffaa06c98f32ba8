import type { BeanDefinition, BeanFactory } from '@vernal/beans';
import type { ParserContext, XmlElement } from '@vernal/beans/xml';
import type { Annotation, Class, Key } from '@vernal/core';
import {
  classInfo,
  isAssignable,
  isPattern,
  isThunk,
  schemeOf,
  showThrown,
  standsFor,
} from '@vernal/core/internal';
import { isComponent, scanComponents, withoutNamesakes } from '../annotations/scan.js';

const SCAN = {
  attributes: {
    'base-package': 'required',
    'resource-pattern': 'text',
    'use-default-filters': 'boolean',
    'annotation-config': 'boolean',
    'name-generator': 'text',
    'scope-resolver': 'text',
    'scoped-proxy': ['no', 'interfaces', 'targetClass'],
  },
  children: ['include-filter', 'exclude-filter'],
} as const;

const FILTER = {
  attributes: {
    type: ['annotation', 'assignable', 'regex', 'aspectj', 'custom'],
    expression: 'required',
  },
} as const;

const JAVA_PACKAGE = /^[\p{L}_$][\p{L}\d_$]*(\.[\p{L}_$][\p{L}\d_$]*)*$/u;
/** Commas, semicolons and line breaks separate, but not the comma of `*.{js,mjs}`. */
const BASE = /(?:\{[^{}]*\}|[^,;\s])+/g;

/** A `<context:component-scan>`, checked but not carried out. */
export interface ComponentScan {
  readonly annotationConfig: boolean;
  /** What the `default-*` attributes around it give a component. */
  defaultsFor(beanName: string): BeanDefinition;
  /** The classes that it finds. `classNames` are the names in the `classes` option. */
  find(factory: BeanFactory, classNames: readonly string[]): Promise<Class[]>;
}

type Filter = (factory: BeanFactory) => Promise<(type: Class) => boolean>;

export function readComponentScan(element: XmlElement, context: ParserContext): ComponentScan {
  const attributes = context.read(element, SCAN);
  const { 'name-generator': names, 'scope-resolver': scopes, 'scoped-proxy': proxy } = attributes;
  if (names || scopes || (proxy ?? 'no') !== 'no') {
    const reason = "'name-generator', 'scope-resolver' and 'scoped-proxy' are not supported.";
    throw context.fault(element, reason, {
      fix: 'Give @Component() a name, scope or scopedProxy.',
    });
  }
  const packages = context.environment.resolveRequiredPlaceholders(attributes['base-package']);
  const files = attributes['resource-pattern']?.replace(/\.class$/, '.js') ?? '**/*.{js,mjs,cjs}';
  const filtersNamed = (name: string): Filter[] =>
    element.children.filter((it) => it.localName === name).map((it) => readFilter(it, context));
  const includes = filtersNamed('include-filter');
  const excludes = filtersNamed('exclude-filter');
  if (attributes['use-default-filters'] !== false) includes.push(async () => isComponent);

  async function find(factory: BeanFactory, classNames: readonly string[]): Promise<Class[]> {
    const included = await anyOf(includes, factory);
    const excluded = await anyOf(excludes, factory);
    const accepts = (type: unknown): type is Class =>
      isClass(type) && included(type) && !excluded(type);
    const found: Class[] = [];
    for (const base of packages.match(BASE) ?? []) {
      const mapped = classNames.filter((name) => name.startsWith(`${base}.`));
      if (mapped.length > 0) {
        found.push(...mapped.map((name) => factory.classResolver.find(name)).filter(accepts));
        continue;
      }
      const pattern = patternFor(base, files, context);
      found.push(...(await scanComponents(pattern, context.resourceLoader, accepts)));
    }
    return withoutNamesakes(found);
  }

  return {
    annotationConfig: attributes['annotation-config'] ?? true,
    defaultsFor: (beanName) => context.defaultsFor(beanName),
    find: (factory, classNames) =>
      find(factory, classNames).catch((cause: unknown) => {
        throw context.fault(element, showThrown(cause), { cause });
      }),
  };
}

function isClass(value: unknown): value is Class {
  return typeof value === 'function' && !isThunk(value);
}

/** A folder or a pattern, from the declaring file. `shop.orders` is the folder `shop/orders`. */
function patternFor(base: string, files: string, context: ParserContext): string {
  const isModule = /\.[cm]?[jt]s$/.test(base) && base.includes('/');
  const path = JAVA_PACKAGE.test(base) ? base.replaceAll('.', '/') : base;
  const pattern = isModule || isPattern(path) ? path : `${path}/${files}`;
  const file = context.source.url;
  if (!file?.startsWith('file:') || schemeOf(pattern) || /^(\/|[a-z]:)/i.test(pattern))
    return pattern;
  return context.resourceLoader.getResource(file).createRelative(pattern).url.href;
}

async function anyOf(filters: Filter[], factory: BeanFactory): Promise<(type: Class) => boolean> {
  const tests = await Promise.all(filters.map((filter) => filter(factory)));
  return (type) => tests.some((test) => test(type));
}

function readFilter(element: XmlElement, context: ParserContext): Filter {
  const attributes = context.read(element, FILTER);
  const expression = context.environment.resolveRequiredPlaceholders(attributes.expression).trim();
  if (attributes.type === 'annotation') {
    const wanted = expression.slice(expression.lastIndexOf('.') + 1);
    return async () => (type) => isAnnotated(type, wanted);
  }
  if (attributes.type === 'assignable') {
    return async ({ classResolver }) => {
      const key: Key = await classResolver.resolve(expression, context.source.url);
      return (type) => isAssignable(key, type);
    };
  }
  if (attributes.type === 'regex') {
    const pattern = new RegExp(`^(?:${expression})$`);
    return async (factory) => (type) => pattern.test(factory.classResolver.nameOf(type));
  }
  throw context.fault(element, "A filter's 'type' must be annotation, assignable or regex.");
}

/** Annotations go by their simple names, and every stereotype is a `Component`. */
function isAnnotated(type: Class, name: string): boolean {
  if (name === 'Component') return isComponent(type);
  return classInfo(type).annotations.some(
    (use) =>
      !use.member &&
      standsFor(type, use.declaredBy) &&
      (use.annotation as Annotation).annotationName === name,
  );
}
