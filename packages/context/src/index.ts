export {
  ConversionError,
  ConversionService,
  composeAnnotations,
  createAnnotation,
  describeClass,
  Environment,
  PlaceholderError,
  PRIORITY_ORDERED,
  ResourceLoader,
  token,
  VernalError,
  type Class,
  type Duration,
  type Key,
  type Logger,
  type Ordered,
  type Resource,
  type Token,
} from '@vernal/core';
export {
  all,
  AsyncBeanError,
  Autowired,
  BEAN_FACTORY_POST_PROCESSOR,
  BEAN_POST_PROCESSOR,
  BeanCreationError,
  BeanCreationNotAllowedError,
  BeanCurrentlyInCreationError,
  BeanDefinitionStoreError,
  BeanDefinitionValidationError,
  BeanExpressionError,
  BeanFactory,
  BeanInstantiationError,
  BeanIsAbstractError,
  BeanIsNotAFactoryError,
  BeanNotOfRequiredTypeError,
  BeansError,
  CannotLoadBeanClassError,
  FactoryBeanNotInitializedError,
  INJECTION_POINT,
  inner,
  InvalidPropertyError,
  lazy,
  literal,
  Lookup,
  mapOf,
  NoSuchBeanDefinitionError,
  NoUniqueBeanDefinitionError,
  optional,
  PostConstruct,
  PreDestroy,
  provider,
  ref,
  ScopeNotActiveError,
  TypeMismatchError,
  UnsatisfiedDependencyError,
  value,
  Value,
  type BeanDefinition,
  type BeanFactoryAware,
  type BeanFactoryPostProcessor,
  type BeanNameAware,
  type BeanOptions,
  type BeanPostProcessor,
  type Condition,
  type ConditionContext,
  type Descriptor,
  type FactoryBean,
  type InitializingBean,
  type InjectionPoint,
  type ObjectProvider,
  type Scope,
  type ScopeHandle,
  type SmartInitializingSingleton,
} from '@vernal/beans';

// The compiler infers these for a user's own decorators, and has to name them in declarations.
export type { Annotation, AnnotationRequirements, Decorator, ValueOf } from '@vernal/core';
export type {
  AutowiredArguments,
  BeanOf,
  CallbackAnnotation,
  Injected,
  InjectedArguments,
  InjectionDecorator,
  MethodDecoratorFor,
  PlainValue,
  RegisterBean,
} from '@vernal/beans';

export { Bean, type BeanDecorator, type BeanMethodOptions } from './annotations/bean.js';
export {
  onBean,
  onMissingBean,
  onProperty,
  type PropertyConditionOptions,
} from './annotations/conditions.js';
export {
  Component,
  Configuration,
  Controller,
  Repository,
  Service,
  type ComponentDecorator,
  type ComponentOptions,
  type ConfigurationOptions,
  type Stereotype,
} from './annotations/stereotypes.js';
export { ApplicationContext } from './application-context.js';
export {
  configurationProperties,
  type ConfigurationProperties,
} from './configuration-properties.js';
export {
  ApplicationContextEvent,
  ContextClosedEvent,
  ContextRefreshedEvent,
  ContextStartedEvent,
  ContextStoppedEvent,
} from './events/context-events.js';
export {
  APPLICATION_EVENT_PUBLISHER,
  type ApplicationEventMulticaster,
  type ApplicationEventPublisher,
  type ApplicationListener,
  type EventListenerOptions,
  type EventOf,
  type EventType,
  type ListenerFunction,
} from './events/contracts.js';
export { EventListener, type EventListenerDecorator } from './events/event-listener.js';
export type { Lifecycle, LifecycleProcessor, SmartLifecycle } from './lifecycle/contracts.js';
export { CONTEXT_LOGGER } from './logger.js';
export {
  MESSAGE_SOURCE,
  NoSuchMessageError,
  type MessageArguments,
  type MessageLocale,
  type MessageSource,
} from './messages/message-source.js';
export type { ApplicationContextOptions, DefinitionTarget, RefreshOptions } from './options.js';
export type {
  ApplicationContextAware,
  ApplicationEventPublisherAware,
  EmbeddedValueResolverAware,
  EnvironmentAware,
  MessageSourceAware,
  ResourceLoaderAware,
} from './aware.js';
export type {
  BeanDescription,
  BeanNote,
  BeanTiming,
  ContextDescription,
  ContextInspector,
  CycleDescription,
  EdgeDescription,
  EventDescription,
  InspectedContext,
  MethodAdviceDescription,
  StartupStepDescription,
  ValidationProblem,
} from './inspection/types.js';
