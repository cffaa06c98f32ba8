/**
 * What the other Vernal packages share. It is no part of the public API, and can change in any
 * release: the packages depend on each other at exact versions.
 *
 * @packageDocumentation
 */

export { isModuleClassName } from './class-resolver.js';
export { findConverter } from './conversion/conversion-service.js';
export { convertValue } from './conversion/convert-value.js';
export { isInstance } from './conversion/is-instance.js';
export { Binding } from './environment/binding/bind.js';
export { unreadSettings } from './environment/binding/unread.js';
export { resolveText } from './environment/lookup.js';
export { profileMentions } from './environment/profile-settings.js';
export { resolveCollection } from './environment/property.js';
export { addWarning } from './environment/warnings.js';
export { defaultBeanName, isForeignToken, isKey, isThunk, isToken, keyName } from './key.js';
export { defaultLogger, heedingLevel } from './logger.js';
export {
  displacedClass,
  observed,
  PublicMember,
  requireParentheses,
} from './metadata/annotations.js';
export {
  classInfo,
  emittedTypes,
  hasAnnotation,
  isAssignable,
  keysOf,
  UNDECLARED,
} from './metadata/class-info.js';
export * from './metadata/emitted.js';
export { obstacleToAdvice } from './metadata/placement.js';
export { isAnyRequirementInUse, requirementsOf } from './metadata/requirements.js';
export * from './metadata/uses.js';
export * from './metadata/wrappers.js';
export { sortByOrder } from './order.js';
export { decodeText } from './resources/decode-text.js';
export { isPattern } from './resources/glob.js';
export { schemeOf } from './resources/resource.js';
export { now } from './support/clock.js';
export { didYouMean } from './support/near-matches.js';
export { findBuiltIn, requireBuiltIn } from './support/node.js';
export {
  arityOf,
  classOf,
  defineValue,
  findProperty,
  hasMethod,
  isClassSyntax,
  isInstanceOf,
  isObject,
  isObjectPrototype,
  isPlainObject,
  prototypeOf,
  superclassOf,
} from './support/objects.js';
export { requireKnownOptions } from './support/options.js';
export { isPromise, isThenable, toPromise } from './support/promises.js';
export { looksSecret } from './support/secrets.js';
export * from './support/show.js';
export {
  collectionOf,
  isNumberType,
  isPrimitiveType,
  isSimpleType,
  typeName,
  type CollectionType,
} from './type-spec.js';
