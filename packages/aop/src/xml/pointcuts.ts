import { literal, type BeanFactory, type Descriptor } from '@vernal/beans';
import type { ParserContext, XmlElement } from '@vernal/beans/xml';
import { showSource } from '@vernal/core/internal';
import { at, pointcutsOf } from '../aspect/read-aspect.js';
import { ComposablePointcut, toPointcut, type PointcutLike } from '../pointcut/pointcut.js';
import { host, type Host } from './host.js';

const EXPRESSION = 'vernal.aop.expression';

/** A value of an element, for the container to resolve and for inspection to foresee. */
export interface Setting {
  readonly entry: Descriptor;
  /** Absent if only building a bean or evaluating an expression would tell. */
  preview(factory: BeanFactory): string | undefined;
}

export function textSetting(
  text: string | undefined,
  element: XmlElement,
  context: ParserContext,
): Setting {
  return {
    entry: text === undefined ? literal(undefined) : context.value(text, element),
    preview: (factory) => previewText(text, factory),
  };
}

function previewText(text: unknown, factory: BeanFactory): string | undefined {
  if (typeof text !== 'string' || text.includes('#{')) return undefined;
  try {
    return factory.resolveEmbeddedValue(text) ?? undefined;
  } catch {
    // The check of the definition's own values reports the placeholder.
    return undefined;
  }
}

/** Defines a pointcut bean. Its text is parsed only when that is made: it may hold placeholders. */
export function readPointcut(element: XmlElement, context: ParserContext): string[] {
  const { id, expression } = context.read(element, {
    attributes: { id: 'required', expression: 'required' },
  });
  context.registerBeanDefinition(id, {
    factory: ({ factory }: Host, text: string) => parseAt(element, text, factory),
    inject: [host(), context.value(expression, element)],
    provides: [ComposablePointcut],
    role: 'support',
    synthetic: true,
    attributes: { [EXPRESSION]: expression },
    source: element.source,
  });
  return [id];
}

/** The pointcut that an advice or advisor element gives in place or by reference. */
export function pointcutSetting(
  given: { readonly pointcut: string | undefined; readonly 'pointcut-ref': string | undefined },
  element: XmlElement,
  context: ParserContext,
): Setting {
  const { pointcut, 'pointcut-ref': name } = given;
  if ((pointcut === undefined) === (name === undefined)) {
    throw context.fault(element, `<${element.name}> needs either 'pointcut' or 'pointcut-ref'.`);
  }
  if (name === undefined) return textSetting(pointcut, element, context);
  return {
    entry: context.ref(name, element),
    preview(factory) {
      const target = factory.canonicalName(name);
      if (!factory.containsBeanDefinition(target)) return undefined;
      return previewText(factory.getBeanDefinition(target).attributes?.[EXPRESSION], factory);
    },
  };
}

/** The text can refer to the `@Pointcut` methods of any class in the table of classes. */
export function parseAt(
  element: XmlElement,
  given: PointcutLike,
  factory: BeanFactory,
): ComposablePointcut {
  return at(placeOf(element), () => toPointcut(given, pointcutsOf(Object, factory.classResolver)));
}

export function placeOf(element: XmlElement): string {
  return `<${element.name}> (${showSource(element.source)})`;
}
