import type { NamespaceHandler } from '@vernal/beans/xml';
import { readAutoProxy, readConfig, readScopedProxy } from './elements.js';

/** Reads `<aop:config>`, `<aop:aspectj-autoproxy>` and `<aop:scoped-proxy>`. */
export const aopNamespace: NamespaceHandler = {
  namespace: 'http://www.springframework.org/schema/aop',
  elements: { config: readConfig, 'aspectj-autoproxy': readAutoProxy },
  decorators: { 'scoped-proxy': readScopedProxy },
};
