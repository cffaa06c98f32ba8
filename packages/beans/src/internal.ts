/**
 * What the other Vernal packages share. It is no part of the public API, and can change in any
 * release: the packages depend on each other at exact versions.
 *
 * @packageDocumentation
 */

export { emittedParameters, namesABean } from './annotations/emitted.js';
export * from './annotations/uses.js';
export * from './aop-contract.js';
export { containerOf } from './container-of.js';
export type { Container } from './container.js';
export { factoryMethodInProgress, lookUp, lookUpAsync } from './creation/requests.js';
export { checkText } from './creation/values/text.js';
export { checkDefinition } from './definition/check.js';
export { isWired, keyFrom, wire, type Wired, type Wiring } from './definition/descriptors.js';
export { notAKey } from './errors/not-a-key.js';
export { copyOf } from './definition/merge.js';
export { visitWiring } from './definition/visit.js';
export { invalidArgument } from './errors/errors.js';
export { showNames, showPath, showSource, showThrown } from './errors/message.js';
export { addSuppressed } from './errors/suppressed.js';
export * from './inspection/index.js';
export {
  APPLICATION_LISTENER,
  callbacksOf,
  callbacksOfClass,
  isFactory,
  CONTEXT_AWARE,
  FACTORY_PROCESSOR,
  LIFECYCLE,
  LISTENER,
  PROCESSOR,
} from './lifecycle/callbacks.js';
export {
  abandonCreations,
  isInsideCreation,
  pendingBeanNames,
  stopCreating,
} from './creation/disposal/closing.js';
export { ONLY_FOR, Processors } from './lifecycle/processors.js';
export { openScope, RequestScope, runInScope } from './creation/scopes/request-scope.js';
export { applyOverride, defaultBeanName, registerBean } from './operations/registration.js';
export { isInsideDestruction } from './work/ambient.js';
export { loadModuleClasses } from './resolution/classes.js';
export {
  beanClassOf,
  existingSingleton,
  namesForTypeAsync,
  orderOfBean,
} from './operations/queries.js';
