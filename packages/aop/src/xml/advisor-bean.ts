import type { BeanFactory } from '@vernal/beans';
import type { ParserContext, XmlElement } from '@vernal/beans/xml';
import { DECLARED_ADVISOR, type DeclaredAdvisor } from '../auto/sources.js';
import { Advisor } from '../declare/advisor.js';
import { host, type Host } from './host.js';

export interface AdvisorRecipe extends DeclaredAdvisor {
  readonly id?: string | undefined;
  readonly inject: readonly unknown[];
  build(factory: BeanFactory, ...values: never[]): Advisor | Promise<Advisor>;
}

/** Defines the advisor bean that an element stands for, and gives its name. */
export function registerAdvisor(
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
