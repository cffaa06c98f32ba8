import type { Awaitable, BeanFactory } from '@vernal/beans';
import { containerOf } from '@vernal/beans/internal';
import { AutoProxyCreator } from './auto-proxy-creator.js';
import { inTurn } from './beans.js';

/** A creator for a context to install, unless the application has its own. */
export function defaultAutoProxyCreator(factory: BeanFactory): AutoProxyCreator | undefined {
  const beans = factory.getBeanNamesForType(AutoProxyCreator, { allowEagerInit: false });
  return beans.length + installedIn(factory).length > 0 ? undefined : new AutoProxyCreator(factory);
}

/** Makes the advisors outside any other creation, where they cannot run into a cycle. */
export function prepareAutoProxying(factory: BeanFactory): Awaitable<void> {
  return inTurn(installedIn(factory), (creator) => creator.prepare());
}

function installedIn(factory: BeanFactory): AutoProxyCreator[] {
  return containerOf(factory).processors.list.filter((it) => it instanceof AutoProxyCreator);
}
