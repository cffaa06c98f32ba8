/**
 * What the other Vernal packages share. It is no part of the public API, and can change in any
 * release: the packages depend on each other at exact versions.
 *
 * @packageDocumentation
 */

export { invalidDecorator, requireMember } from './annotations/uses.js';
export { containerOf } from './container-of.js';
export type { Container } from './container.js';
export { lookUp } from './engine/get-bean.js';
export { hostOf } from './host.js';
export { restrained } from './inspection/dry.js';
export { Graph } from './inspection/graph.js';
export type { BeanNode } from './inspection/nodes.js';
export { Survey } from './inspection/survey.js';
export * from './model/aop-contract.js';
export { callbacksOf, callbacksOfClass, hasRole, isFactory, keyOfKind } from './model/callbacks.js';
export { isWired, keyFrom, wire, type Wired } from './model/descriptors.js';
export { invalidArgument } from './model/errors/errors.js';
export { notAKey } from './model/errors/not-a-key.js';
export { addSuppressed } from './model/errors/suppressed.js';
export { copyOf } from './model/merge.js';
export { limitToRole } from './model/processors.js';
export { visitWiring } from './model/visit.js';
export { beanClassOf } from './operations/queries.js';

export { isInsideOperation, runOperation } from './runtime/call-context.js';
