import type { BeanFactory } from '@vernal/beans';
import type { ParserContext, XmlElement } from '@vernal/beans/xml';
import type { Class } from '@vernal/core';
import { hasMethod } from '@vernal/core/internal';
import type { AdviceKind } from '../advice/advice.js';
import { Advisor, requireAdvice } from '../advice/advisor.js';
import { AspectAdvisor } from '../aspect/aspect-advisor.js';
import { at } from '../aspect/read-aspect.js';
import { andThen, aspectBean } from '../auto/beans.js';
import { DECLARED_ADVISOR, type DeclaredAdvisor } from '../auto/sources.js';
import { invalidArgument } from '../errors.js';
import { parseTypePattern } from '../pointcut/parser.js';
import { ComposablePointcut, type PointcutLike } from '../pointcut/pointcut.js';
import { bindAdviceMethod, orderOfAspect, previewOrderOfAspect } from './aspect-bean.js';
import { host, type Host } from './host.js';
import {
  parseAt,
  placeOf,
  pointcutSetting,
  readPointcut,
  textSetting,
  type Setting,
} from './pointcuts.js';

const POINTCUT = { pointcut: 'text', 'pointcut-ref': 'text' } as const;

/** Each advice element's kind, and the attribute that names the parameter for the outcome. */
const ADVICE_ELEMENTS: Readonly<Record<string, [AdviceKind, ('returning' | 'throwing')?]>> = {
  around: ['around'],
  before: ['before'],
  after: ['after'],
  'after-returning': ['afterReturning', 'returning'],
  'after-throwing': ['afterThrowing', 'throwing'],
};

/** Stands in a preview for advice that has not been built. */
const UNBUILT = { invoke: () => {} };

interface AdvisorRecipe extends DeclaredAdvisor {
  readonly id?: string | undefined;
  readonly inject: readonly unknown[];
  build(factory: BeanFactory, ...values: never[]): Advisor | Promise<Advisor>;
}

function registerAdvisor(
  element: XmlElement,
  context: ParserContext,
  recipe: AdvisorRecipe,
): string {
  const name = recipe.id ?? context.generateBeanName(`aop:${element.localName}`);
  context.registerBeanDefinition(name, {
    factory: ({ factory }: Host, ...values: never[]) => recipe.build(factory, ...values),
    inject: [host(), ...recipe.inject],
    provides: [Advisor],
    role: 'support',
    synthetic: true,
    attributes: { [DECLARED_ADVISOR]: recipe },
    source: element.source,
  });
  return name;
}

export function readAdvisor(element: XmlElement, context: ParserContext): string {
  const given = context.read(element, {
    attributes: { id: 'text', 'advice-ref': 'required', order: 'text', ...POINTCUT },
  });
  const adviceBean = given['advice-ref'];
  const pointcut = pointcutSetting(given, element, context);
  const order = textSetting(given.order, element, context);
  const build = (factory: BeanFactory, text: PointcutLike, rank: unknown, bean: unknown): Advisor =>
    new Advisor({
      pointcut: parseAt(element, text, factory),
      advice: at(placeOf(element), () => requireAdvice(bean, `The bean '${adviceBean}'`)),
      order:
        toOrder(rank, element) ??
        (hasMethod(bean, 'getOrder') ? Number(bean.getOrder()) : undefined),
    });
  return registerAdvisor(element, context, {
    id: given.id,
    adviceBean,
    inject: [pointcut.entry, order.entry, context.ref(adviceBean, element)],
    build,
    preview(factory) {
      const text = pointcut.preview(factory);
      return text === undefined ? undefined : build(factory, text, order.preview(factory), UNBUILT);
    },
  });
}

export function readAspect(element: XmlElement, context: ParserContext): string[] {
  const given = context.read(element, {
    attributes: { id: 'text', ref: 'text', order: 'text' },
    children: ['pointcut', 'declare-parents', ...Object.keys(ADVICE_ELEMENTS)],
  });
  const order = textSetting(given.order, element, context);
  const childrenNamed = (name: string): XmlElement[] =>
    element.children.filter(({ localName }) => localName === name);
  // Introductions come first, as in Spring, which matters among advisors of equal order.
  return [
    ...childrenNamed('declare-parents').map((child) => readDeclareParents(child, context)),
    ...element.children.flatMap((child, position) => {
      if (!Object.hasOwn(ADVICE_ELEMENTS, child.localName)) return [];
      if (!given.ref?.trim()) {
        throw context.fault(
          element,
          `<${element.name}> has advice, and so needs the attribute 'ref'.`,
        );
      }
      return readAdvice(child, context, { name: given.ref, order, position });
    }),
    ...childrenNamed('pointcut').flatMap((child) => readPointcut(child, context)),
  ];
}

function readAdvice(
  element: XmlElement,
  context: ParserContext,
  { name, order, position }: { name: string; order: Setting; position: number },
): string {
  const [kind, outcomeAttribute] = ADVICE_ELEMENTS[element.localName]!;
  const attributes = { method: 'required', 'arg-names': 'text', ...POINTCUT } as const;
  const given = context.read(element, {
    attributes: { ...attributes, ...(outcomeAttribute && { [outcomeAttribute]: 'text' as const }) },
  });
  const pointcut = pointcutSetting(given, element, context);
  const binding = {
    method: given.method,
    argNames: given['arg-names']?.split(',').map((argName) => argName.trim()),
    outcomeName:
      outcomeAttribute && (given as Record<string, string | undefined>)[outcomeAttribute],
  };
  const create = (factory: BeanFactory, text: PointcutLike, rank?: number): Advisor =>
    new AspectAdvisor(aspectBean(factory, name), {
      kind,
      name: given.method,
      pointcut: parseAt(element, text, factory),
      order: rank,
      position,
      ...at(placeOf(element), () => bindAdviceMethod(factory, name, binding)),
    });
  return registerAdvisor(element, context, {
    adviceBean: name,
    inject: [pointcut.entry, order.entry],
    build: (factory, text: PointcutLike, rank: unknown) =>
      andThen(toOrder(rank, element) ?? orderOfAspect(factory, name), (it) =>
        create(factory, text, it),
      ),
    preview(factory) {
      const text = pointcut.preview(factory);
      const rank = toOrder(order.preview(factory), element) ?? previewOrderOfAspect(factory, name);
      return text === undefined ? undefined : create(factory, text, rank);
    },
  });
}

function readDeclareParents(element: XmlElement, context: ParserContext): string {
  const given = context.read(element, {
    attributes: {
      'types-matching': 'required',
      // It only documents: the methods that are added are those of the implementation.
      'implement-interface': 'text',
      'default-impl': 'text',
      'delegate-ref': 'text',
    },
  });
  const { 'types-matching': types, 'default-impl': className, 'delegate-ref': delegate } = given;
  if ((className === undefined) === (delegate === undefined)) {
    throw context.fault(
      element,
      `<${element.name}> needs either 'default-impl' or 'delegate-ref'.`,
    );
  }
  const pattern = textSetting(types, element, context);
  const create = (text: string, introduce: object): Advisor => {
    const matcher = at(placeOf(element), () => parseTypePattern(text));
    return new Advisor({ pointcut: new ComposablePointcut(matcher, text), introduce });
  };
  const { url, file } = element.source;
  return registerAdvisor(element, context, {
    ...(delegate !== undefined && { adviceBean: delegate }),
    inject: [pattern.entry, ...(delegate === undefined ? [] : [context.ref(delegate, element)])],
    build: (factory, text: string, bean?: object) =>
      andThen(bean ?? factory.classResolver.resolve(className!, url ?? file), (it) =>
        create(text, it),
      ),
    preview(factory) {
      const text = pattern.preview(factory);
      const type = className && (factory.classResolver.find(className, url ?? file) as Class);
      return text === undefined ? undefined : create(text, type || {});
    },
  });
}

function toOrder(given: unknown, element: XmlElement): number | undefined {
  if (given === undefined) return undefined;
  if (/^\s*[+-]?\d+\s*$/.test(String(given))) return Number(given);
  throw invalidArgument(
    `${placeOf(element)}: 'order' must be a whole number, not '${String(given)}'.`,
  );
}
