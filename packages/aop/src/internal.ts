/**
 * What the other Vernal packages share. It is no part of the public API, and can change in any
 * release: the packages depend on each other at exact versions.
 *
 * @packageDocumentation
 */

export { isAspect } from './aspect/read-aspect.js';
export {
  inspectAop,
  type AopInspection,
  type AopProblem,
  type AppliedAdvice,
  type MethodAdvice,
} from './auto/inspect.js';
export { defaultAutoProxyCreator, prepareAutoProxying } from './auto/install.js';
