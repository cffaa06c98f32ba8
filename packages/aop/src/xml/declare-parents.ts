import type { BeanFactory, BeanFactoryPostProcessor } from '@vernal/beans';
import { containerOf } from '@vernal/beans/internal';
import type { ParserContext, XmlElement } from '@vernal/beans/xml';
import type { Class, Key } from '@vernal/core';
import { keyName } from '@vernal/core/internal';
import { Advisor } from '../declare/advisor.js';
import { at } from '../aspect/read-aspect.js';
import { andThen } from '../auto/beans.js';
import { definitionOf, isExempt, rawClassOf, subjectOf } from '../auto/candidates.js';
import { declarationOf, findSources } from '../auto/sources.js';
import { AopConfigError } from '../errors.js';
import { classMethods } from '../pointcut/method.js';
import { parseTypePattern } from '../pointcut/parser.js';
import { ComposablePointcut } from '../pointcut/pointcut.js';
import { registerAdvisor } from './advisor-bean.js';
import { placeOf, textSetting, type Setting } from './pointcuts.js';

export function readDeclareParents(element: XmlElement, context: ParserContext): string {
  const given = context.read(element, {
    attributes: {
      'types-matching': 'required',
      'implement-interface': 'text',
      'default-impl': 'text',
      'delegate-ref': 'text',
    },
  });
  const {
    'implement-interface': keyText,
    'default-impl': className,
    'delegate-ref': delegate,
  } = given;
  if ((className === undefined) === (delegate === undefined)) {
    throw context.fault(
      element,
      `<${element.name}> needs either 'default-impl' or 'delegate-ref'.`,
    );
  }
  const pattern = textSetting(given['types-matching'], element, context);
  const base = element.source.url ?? element.source.file;
  const create = (text: string, introduce: object): Advisor => {
    const matcher = at(placeOf(element), () => parseTypePattern(text));
    return new Advisor({ pointcut: new ComposablePointcut(matcher, text), introduce });
  };
  if (keyText) {
    context.registerBeanDefinition(context.generateBeanName('aop:implement-interface'), {
      class: InterfaceDeclarer,
      inject: [{ element, keyText, pattern, base }],
      role: 'infrastructure',
    });
  }
  return registerAdvisor(element, context, {
    ...(delegate !== undefined && { adviceBean: delegate }),
    inject: [pattern.entry, ...(delegate === undefined ? [] : [context.ref(delegate, element)])],
    build: (factory, text: string, bean?: object) =>
      andThen(bean ?? factory.classResolver.resolve(className!, base), (implementation) => {
        const key = keyText ? factory.classResolver.find(keyText, base) : undefined;
        if (typeof key === 'function') requireMethods(key, implementation, element);
        return create(text, implementation);
      }),
    preview(factory) {
      const text = pattern.preview(factory);
      const type = className && (factory.classResolver.find(className, base) as Class);
      return text === undefined ? undefined : create(text, type || {});
    },
  });
}

function requireMethods(wanted: Class, implementation: object, element: XmlElement): void {
  const holder = typeof implementation === 'function' ? implementation.prototype : implementation;
  const missing = [...classMethods(wanted).keys()].find((name) => !(name in holder));
  if (missing === undefined) return;
  const reason = `The implementation of ${keyName(wanted)} has no method '${String(missing)}'.`;
  throw new AopConfigError('INVALID_ASPECT', `${placeOf(element)}: ${reason}`);
}

interface Declaration {
  readonly element: XmlElement;
  readonly keyText: string;
  readonly pattern: Setting;
  readonly base: string | undefined;
}

/** Adds the interface to what the matching beans provide, so that they can be found by it. */
class InterfaceDeclarer implements BeanFactoryPostProcessor {
  constructor(private readonly declaration: Declaration) {}

  async postProcessBeanFactory(factory: BeanFactory): Promise<void> {
    const { element, keyText, pattern, base } = this.declaration;
    const { classResolver } = factory;
    const key = await (keyText.includes('#')
      ? classResolver.resolve(keyText, base)
      : classResolver.find(keyText));
    const text = pattern.preview(factory);
    if (key && text !== undefined) return at(placeOf(element), () => declare(factory, key, text));
    // A Java interface often has no counterpart, and the methods are added without one.
    const reason = key ? "'types-matching' is not known yet" : "it is not in the 'classes' option";
    containerOf(factory).logger.warn(
      `${placeOf(element)}: no bean can be found as '${keyText}', since ${reason}.`,
    );
  }
}

function declare(factory: BeanFactory, key: Key, typePattern: string): void {
  const matcher = parseTypePattern(typePattern);
  const adviceBeans = findSources(factory).flatMap((it) => declarationOf(it)?.adviceBean ?? []);
  const spared = new Set(adviceBeans.map((name) => factory.canonicalName(name)));
  const matching = factory.getBeanDefinitionNames().filter((name) => {
    if (spared.has(name) || factory.getBeanDefinition(name).abstract) return false;
    const type = rawClassOf(factory, name);
    if (!type || isExempt(type, definitionOf(factory, name))) return false;
    const subject = subjectOf(factory, type, name);
    // What the definition of a FactoryBean provides are the keys of its product.
    return subject.beanNames[0] === name && matcher.filter(subject);
  });
  for (const name of matching) {
    factory.updateBeanDefinition(name, (own) => ({
      ...own,
      provides: [...(own.provides ?? []), key],
    }));
  }
}
