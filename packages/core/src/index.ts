/// <reference lib="esnext.decorators" preserve="true" />
/// <reference lib="esnext.disposable" preserve="true" />

export type {
  BeanExpressionContext,
  BeanExpressionResolver,
  ExpressionFacts,
} from './bean-expression.js';
export { ClassResolver } from './class-resolver.js';
export { ConversionError } from './conversion/conversion-error.js';
export { ConversionService } from './conversion/conversion-service.js';
export type { Duration } from './conversion/quantities.js';
export type { SchemaOutput, StandardSchema } from './environment/binding/standard-schema.js';
export { Environment, type EnvironmentOptions } from './environment/environment.js';
export { PlaceholderError } from './environment/placeholders.js';
export {
  MapPropertySource,
  SystemEnvironmentPropertySource,
  type Properties,
  type PropertySource,
} from './environment/property-source.js';
export type { PropertySources } from './environment/property-sources.js';
export { VernalError } from './errors.js';
export { token, type Class, type Key, type Token } from './key.js';
export type { Logger } from './logger.js';
export {
  composeAnnotations,
  createAnnotation,
  type Annotation,
  type AnnotationUse,
  type Decorator,
  type Member,
} from './metadata/annotations.js';
export {
  describeClass,
  type ClassDescription,
  type Parameter,
  type Signature,
} from './metadata/class-description.js';
export { findAnnotations, type FoundAnnotation } from './metadata/class-info.js';
export type { AnnotationRequirements } from './metadata/requirements.js';
export { PRIORITY_ORDERED, type Ordered } from './order.js';
export { ResourceLoader } from './resources/resource-loader.js';
export type { Resource } from './resources/resource.js';
export type { TypeSpec, ValueOf } from './type-spec.js';
