import type { BeanFactory } from '@vernal/beans';
import { containerOf, type AopSupport } from '@vernal/beans/internal';
import { isAspect } from '../aspect/read-aspect.js';
import { AutoProxyCreator } from './auto-proxy-creator.js';
import { inTurn } from './beans.js';
import { AopInspection } from './inspect.js';

/** All that a context knows of this package. What declares advice hands it over. */
export const SUPPORT: AopSupport = {
  defaultCreator(factory) {
    const beans = factory.getBeanNamesForType(AutoProxyCreator, { allowEagerInit: false });
    const hasOwn = beans.length + installedIn(factory).length > 0;
    return hasOwn ? undefined : new AutoProxyCreator(factory);
  },
  prepare: (factory) => inTurn(installedIn(factory), (creator) => creator.prepare()),
  inspect: (factory) => new AopInspection(factory),
  isAspect,
};

function installedIn(factory: BeanFactory): AutoProxyCreator[] {
  return containerOf(factory).processors.list.filter((it) => it instanceof AutoProxyCreator);
}
