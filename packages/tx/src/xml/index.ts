import type { BeanDefinition } from '@vernal/beans';
import type { NamespaceHandler, ParserContext, XmlElement } from '@vernal/beans/xml';
import { infrastructure } from '../container/infrastructure.js';
import { readAdvice } from './advice.js';

/**
 * Reads `<tx:annotation-driven>` and `<tx:advice>`. Pass it in the `namespaces` of an
 * `XmlApplicationContext`.
 */
export const txNamespace: NamespaceHandler = {
  namespace: 'http://www.springframework.org/schema/tx',
  elements: { 'annotation-driven': readAnnotationDriven, advice: readAdvice },
};

function readAnnotationDriven(element: XmlElement, context: ParserContext): void {
  const { 'transaction-manager': manager, order } = context.read(element, {
    attributes: {
      'transaction-manager': 'text',
      order: 'integer',
      mode: ['proxy'],
      // A proxy always covers the whole class.
      'proxy-target-class': 'boolean',
    },
  });
  if (context.isNested) throw context.fault(element, `<${element.name}> belongs in <beans>.`);
  const definitions = infrastructure(manager, order);
  const settings = JSON.stringify({ manager, order });
  const earlier = context.findBeanDefinition('transactionAdvisor');
  const earlierSettings = earlier?.attributes?.annotationDriven;
  if (earlierSettings !== undefined && earlierSettings !== settings) {
    throw context.fault(element, `An earlier <${element.name}> has other attributes.`);
  }
  for (const [name, given] of Object.entries(definitions)) {
    const definition: BeanDefinition = {
      ...given,
      source: context.source,
      attributes: { annotationDriven: settings },
    };
    // The beans may be there from enableTransactions(), and then take on these attributes.
    if (earlier) context.updateBeanDefinition(name, () => definition);
    else context.registerBeanDefinition(name, definition);
  }
  context.registerComponent(element, Object.keys(definitions));
}
