import {
  NoSuchBeanDefinitionError,
  provider,
  type BeanFactory,
  type Descriptor,
} from '@vernal/beans';
import type { ParserContext, XmlElement } from '@vernal/beans/xml';
import { didYouMean, hasMethod } from '@vernal/core/internal';
import type { AdviceKind } from '../advice/advice.js';
import { requireAdvice } from '../advice/advisor.js';
import { AspectAdvisor } from '../aspect/aspect-advisor.js';
import { at } from '../aspect/read-aspect.js';
import { andThen, aspectBean, fetchBean } from '../auto/beans.js';
import { invalidArgument } from '../errors.js';
import type { PointcutLike } from '../pointcut/pointcut.js';
import { deferredAdvice } from './advice-bean.js';
import { Advisor } from '../declare/advisor.js';
import { registerAdvisor } from './advisor-bean.js';
import { bindAdviceMethod, orderOfAspect, previewOrderOfAspect } from './aspect-bean.js';
import { readDeclareParents } from './declare-parents.js';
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

export function readAdvisor(element: XmlElement, context: ParserContext): string {
  const given = context.read(element, {
    attributes: { id: 'text', 'advice-ref': 'required', order: 'text', ...POINTCUT },
  });
  const adviceBean = given['advice-ref'];
  const pointcut = pointcutSetting(given, element, context);
  const order = textSetting(given.order, element, context);
  const id = given.id ?? context.generateBeanName('aop:advisor');
  const create = (
    factory: BeanFactory,
    text: PointcutLike,
    advice: unknown,
    rank?: number,
  ): Advisor =>
    new Advisor({
      pointcut: parseAt(element, text, factory),
      advice: at(placeOf(element), () => requireAdvice(advice, `The bean '${adviceBean}'`)),
      order: rank,
    });
  return registerAdvisor(element, context, {
    id,
    adviceBean,
    startsAdvice: true,
    inject: [pointcut.entry, order.entry, dependencyOn(adviceBean, element, context)],
    build(factory, text: PointcutLike, written: unknown) {
      requireDefined(factory, adviceBean, element);
      const rank = toOrder(written, element);
      const deferred = deferredAdvice(factory, adviceBean);
      if (deferred) {
        return andThen(rank ?? orderOfAspect(factory, adviceBean), (it) =>
          create(factory, text, deferred, it),
        );
      }
      return andThen(fetchBean(factory, adviceBean), (advice) => {
        factory.registerDependentBean(adviceBean, id);
        const own = (): number | undefined =>
          hasMethod(advice, 'getOrder') ? Number(advice.getOrder()) : undefined;
        return create(factory, text, advice, rank ?? own());
      });
    },
    preview(factory) {
      const text = pointcut.preview(factory);
      const rank = toOrder(order.preview(factory), element);
      return text === undefined
        ? undefined
        : create(factory, text, deferredAdvice(factory, adviceBean) ?? UNBUILT, rank);
    },
  });
}

/** Shows a bean that is fetched later to `validate()` and `describe()`, and builds nothing. */
function dependencyOn(name: string, element: XmlElement, context: ParserContext): Descriptor {
  return provider(context.ref(name, element));
}

function requireDefined(factory: BeanFactory, beanName: string, { source }: XmlElement): void {
  if (factory.containsBean(beanName)) return;
  const fix = didYouMean(beanName, factory.getBeanDefinitionNames());
  const reason = `No bean is named '${beanName}'.`;
  throw new NoSuchBeanDefinitionError('NO_SUCH_BEAN', reason, { beanName, source, fix });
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
    inject: [pointcut.entry, order.entry, dependencyOn(name, element, context)],
    build(factory, text: PointcutLike, written: unknown) {
      requireDefined(factory, name, element);
      const rank = toOrder(written, element) ?? orderOfAspect(factory, name);
      return andThen(rank, (it) => create(factory, text, it));
    },
    preview(factory) {
      const text = pointcut.preview(factory);
      const rank = toOrder(order.preview(factory), element) ?? previewOrderOfAspect(factory, name);
      return text === undefined ? undefined : create(factory, text, rank);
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
