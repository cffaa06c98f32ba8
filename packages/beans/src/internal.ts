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
export { factoryMethodInProgress, lookUp, lookUpAsync } from './engine/requests.js';
export { checkText } from './engine/values/text.js';
export { checkDefinition } from './model/check.js';
export { isWired, keyFrom, wire, type Wired, type Wiring } from './model/descriptors.js';
export { notAKey } from './model/errors/not-a-key.js';
export { copyOf } from './model/merge.js';
export { visitWiring } from './model/visit.js';
export { invalidArgument } from './model/errors/errors.js';
export { showNames, showPath, showSource, showThrown } from './model/errors/message.js';
export { addSuppressed } from './model/errors/suppressed.js';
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
} from './model/callbacks.js';
export {
  abandonCreations,
  isInsideCreation,
  pendingBeanNames,
  stopCreating,
} from './lifetime/closing.js';
export { pendingDisposals } from './lifetime/disposer.js';
export { ONLY_FOR, Processors } from './model/processors.js';
export { openScope, RequestScope, runInScope } from './lifetime/scopes/request-scope.js';
export { applyOverride, defaultBeanName, registerBean } from './operations/registration.js';
export { isInsideDestruction } from './runtime/ambient.js';
export { loadModuleClasses } from './registry/search/classes.js';
export {
  beanClassOf,
  existingSingleton,
  namesForTypeAsync,
  orderOfBean,
} from './operations/queries.js';
