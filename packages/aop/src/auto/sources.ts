import type { BeanDefinition, BeanFactory } from '@vernal/beans';
import { AdvisorKey, containerOf } from '@vernal/beans/internal';
import { PRIORITY_ORDERED, type Class } from '@vernal/core';
import { PlainAdvisor, type Advisor } from '../advice/advisor.js';
import { isAnyAspectDeclared } from '../aspect/annotations.js';
import type { AspectAdvisor } from '../aspect/aspect-advisor.js';
import type { RankedAdvisor } from '../aspect/precedence.js';
import { declaredOrder, isAspect, readAspect } from '../aspect/read-aspect.js';
import { aspectBean } from './beans.js';
import { rawClassOf } from './candidates.js';

/** A bean that gives advisors: an `Advisor`, or else an instance of the class `aspect`. */
export interface AdvisorSource {
  /** The factory that defines it, which may be an ancestor. */
  readonly factory: BeanFactory;
  readonly name: string;
  readonly definition: BeanDefinition | undefined;
  readonly aspect?: Class;
}

/** What an XML element leaves in the `attributes` of the advisor that it defines. */
export interface DeclaredAdvisor {
  /** The aspect or advice bean, which is never proxied. */
  readonly adviceBean?: string;
  /** Whether that bean is made along with the first bean that it advises. */
  readonly startsAdvice?: boolean;
  /** The advisor as far as it can be told without building a bean. Its advice is not to be run. */
  preview(factory: BeanFactory): Advisor | undefined;
}

export const DECLARED_ADVISOR = 'vernal.aop.advisor';

/** The name of the creator that XML elements share. */
export const XML_CREATOR = 'vernal.aop.autoProxyCreator';

/** Whether `<aop:include>`, if there is any, names the decorated aspect. */
function isIncluded(factory: BeanFactory, aspect: AdvisorSource): boolean {
  const { attributes } = containerOf(factory).registry.get(XML_CREATOR)?.definition ?? {};
  const patterns = attributes?.includePatterns as readonly RegExp[] | undefined;
  return patterns?.some((pattern) => pattern.test(aspect.name)) ?? true;
}

export function declarationOf({ definition }: AdvisorSource): DeclaredAdvisor | undefined {
  return definition?.attributes?.[DECLARED_ADVISOR] as DeclaredAdvisor | undefined;
}

/** The advisor beans and then the aspects, ancestors' included. It builds nothing, not even a `FactoryBean`. */
export function findSources(factory: BeanFactory): AdvisorSource[] {
  const advisors: AdvisorSource[] = [];
  const aspects: AdvisorSource[] = [];
  const nearer: BeanFactory[] = [];
  for (let at: BeanFactory | undefined = factory; at; at = at.parentBeanFactory) {
    const isVisible = ({ name }: AdvisorSource): boolean =>
      !nearer.some((child) => child.containsLocalBean(name));
    advisors.push(...advisorBeans(at).filter(isVisible));
    if (isAnyAspectDeclared) aspects.push(...aspectBeans(at).filter(isVisible));
    nearer.push(at);
  }
  return [...advisors, ...aspects.filter((aspect) => isIncluded(factory, aspect))];
}

function advisorBeans(factory: BeanFactory): AdvisorSource[] {
  const { registry } = containerOf(factory);
  const names = [AdvisorKey, PlainAdvisor].flatMap((key) =>
    factory.getBeanNamesForType(key, { allowEagerInit: false }),
  );
  return [...new Set(names)].map((name) => ({
    factory,
    name,
    definition: registry.get(name)?.definition,
  }));
}

function aspectBeans(factory: BeanFactory): AdvisorSource[] {
  const found: AdvisorSource[] = [];
  for (const { name, definition, isForeign } of containerOf(factory).registry.beans()) {
    if (definition?.abstract) continue;
    const aspect = (!isForeign && plainClassOf(definition)) || rawClassOf(factory, name);
    if (aspect && isAspect(aspect)) found.push({ factory, name, definition, aspect });
  }
  return found;
}

/** The class of a definition that is built as it is written, as most are. It needs no plan. */
function plainClassOf(definition: BeanDefinition | undefined): Class | undefined {
  if (!definition || definition.factory || definition.factoryMethod || definition.parent) return;
  return typeof definition.class === 'function' ? definition.class : undefined;
}

/** A builder for each advisor of an aspect. The aspect itself is not needed before its advice runs. */
export function aspectAdvisors({ factory, name, aspect }: AdvisorSource): (() => AspectAdvisor)[] {
  return readAspect(
    aspect!,
    aspectBean(factory, name),
    factory.classResolver,
    declaredOrder(aspect!),
  );
}

/** An advisor's own order comes before that of its definition. */
export function rank({ factory, name }: AdvisorSource, advisor: Advisor): RankedAdvisor {
  const own = advisor.getOrder();
  return {
    advisor,
    beanName: name,
    order: own === Infinity ? (containerOf(factory).orderOf(name) ?? own) : own,
    isPriority: factory.isTypeMatch(name, PRIORITY_ORDERED),
  };
}
