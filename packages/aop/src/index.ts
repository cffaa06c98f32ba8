export { createAnnotation, type Annotation, type Decorator } from '@vernal/core';
export type { Advice, JoinPoint, MethodInterceptor, MethodInvocation } from './advice/advice.js';
export type { AdvisorOptions } from './advice/advisor.js';
export type { AspectOptions } from './aspect/annotations.js';
export { Advisor } from './declare/advisor.js';
export {
  After,
  AfterReturning,
  AfterThrowing,
  Around,
  Aspect,
  Before,
  Pointcut,
} from './declare/decorators.js';
export { AutoProxyCreator, type AutoProxyOptions } from './auto/auto-proxy-creator.js';
export { AopConfigError, AopInvocationError } from './errors.js';
export type { Subject } from './pointcut/matcher.js';
export type { Method } from './pointcut/method.js';
export {
  annotatedWith,
  callsWhere,
  methodsOf,
  methodsWhere,
  pointcut,
  type ComposablePointcut,
  type PointcutLike,
} from './pointcut/pointcut.js';
export type { Advised } from './proxy/advised.js';
export { RAW_TARGET_ACCESS } from './proxy/compile-method.js';
export { currentProxy } from './proxy/current-proxy.js';
export type { ProxySettings } from './proxy/plan.js';
export { PoolingTargetSource } from './proxy/pooling-target-source.js';
export {
  getAdvised,
  getTargetClass,
  isAopProxy,
  ProxyFactory,
  type ProxyOptions,
} from './proxy/proxy-factory.js';
export {
  HotSwappableTargetSource,
  LazyInitTargetSource,
  PrototypeTargetSource,
  SingletonTargetSource,
  TargetSource,
  type TargetCreator,
} from './proxy/target-source.js';
