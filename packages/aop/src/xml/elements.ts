import { literal, type BeanDefinition } from '@vernal/beans';
import type { ParserContext, XmlElement } from '@vernal/beans/xml';
import { AutoProxyCreator, type AutoProxyOptions } from '../auto/auto-proxy-creator.js';
import { XML_CREATOR as CREATOR } from '../auto/sources.js';
import { readAdvisor, readAspect } from './advisor-elements.js';
import { readPointcut } from './pointcuts.js';

const SETTINGS = { 'proxy-target-class': 'boolean', 'expose-proxy': 'boolean' } as const;

export function readConfig(element: XmlElement, context: ParserContext): void {
  const readers = { pointcut: readPointcut, advisor: readAdvisor, aspect: readAspect };
  const creator = registerCreator(element, context, Object.keys(readers));
  const names = element.children.flatMap((child) =>
    readers[child.localName as keyof typeof readers](child, context),
  );
  context.registerComponent(element, [creator, ...names]);
}

export function readAutoProxy(element: XmlElement, context: ParserContext): void {
  context.registerComponent(element, [registerCreator(element, context, ['include'])]);
  const includePatterns = element.children.map((child) => {
    const { name } = context.read(child, { attributes: { name: 'required' } });
    return new RegExp(`^(?:${name})$`);
  });
  if (includePatterns.length === 0) return;
  context.updateBeanDefinition(CREATOR, (own) => ({ ...own, attributes: { includePatterns } }));
}

export function readScopedProxy(
  element: XmlElement,
  definition: BeanDefinition,
  context: ParserContext,
): BeanDefinition {
  // JavaScript has no interfaces to limit the proxy to, so it always covers the class.
  context.read(element, { attributes: { 'proxy-target-class': 'boolean' } });
  return { ...definition, scopedProxy: true };
}

/** All elements share one creator, on which a setting is on if any of them turns it on. */
function registerCreator(element: XmlElement, context: ParserContext, children: string[]): string {
  const given = context.read(element, { attributes: SETTINGS, children });
  const known = context.findBeanDefinition(CREATOR);
  const earlier = (known?.inject as [unknown, AutoProxyOptions] | undefined)?.[1];
  const options: AutoProxyOptions = {
    proxyTargetClass: given['proxy-target-class'] || earlier?.proxyTargetClass || false,
    exposeProxy: given['expose-proxy'] || earlier?.exposeProxy || false,
  };
  const inject = [literal(undefined), options];
  if (known) context.updateBeanDefinition(CREATOR, (definition) => ({ ...definition, inject }));
  else
    context.registerBeanDefinition(CREATOR, {
      class: AutoProxyCreator,
      inject,
      role: 'infrastructure',
    });
  return CREATOR;
}
