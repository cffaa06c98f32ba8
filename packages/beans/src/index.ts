export { AutowiredAnnotationBeanPostProcessor } from './annotations/autowired-processor.js';
export type {
  AutowiredArguments,
  InjectionDecorator,
  MemberPlace,
  MemberType,
  MethodDecoratorFor,
  WiringFault,
} from './annotations/decorator-types.js';
export {
  InitDestroyAnnotationBeanPostProcessor,
  PostConstruct,
  PreDestroy,
  type CallbackAnnotation,
} from './annotations/init-destroy.js';
export {
  Autowired,
  Lookup,
  Value,
  type AutowiredOptions,
  type Dependency,
} from './annotations/injection.js';
export {
  BeanFactory,
  type BeanFactoryOptions,
  type GetBeanOptions,
  type TypeSearchOptions,
} from './bean-factory.js';
export type {
  BeanDefinition,
  BeanSettings,
  Condition,
  ConditionContext,
  ConstructorArgument,
  MethodReplacer,
  Qualifier,
  ReplacedMethod,
  SourceLocation,
} from './model/bean-definition.js';
export {
  all,
  inner,
  lazy,
  literal,
  mapOf,
  optional,
  provider,
  ref,
  value,
  type Descriptor,
  type KeySource,
  type ObjectProvider,
} from './model/descriptors.js';
export type {
  BeanOf,
  BeanOptions,
  Injected,
  InjectedArguments,
  PlainValue,
  RegisterBean,
} from './model/typed.js';
export {
  AsyncBeanError,
  BeanCreationError,
  BeanCreationNotAllowedError,
  BeanCurrentlyInCreationError,
  BeanDefinitionStoreError,
  BeanDefinitionValidationError,
  BeanExpressionError,
  BeanInstantiationError,
  BeanIsAbstractError,
  BeanIsNotAFactoryError,
  BeanNotOfRequiredTypeError,
  BeansError,
  CannotLoadBeanClassError,
  FactoryBeanNotInitializedError,
  InvalidPropertyError,
  NoSuchBeanDefinitionError,
  NoUniqueBeanDefinitionError,
  ScopeNotActiveError,
  TypeMismatchError,
  UnsatisfiedDependencyError,
  type BeansErrorDetails,
} from './model/errors/errors.js';
export {
  BEAN_FACTORY_POST_PROCESSOR,
  BEAN_POST_PROCESSOR,
  INJECTION_POINT,
} from './model/callbacks.js';
export type {
  ApplicationStartup,
  AutowireCandidate,
  AutowireCandidateResolver,
  Awaitable,
  BeanFactoryAware,
  BeanFactoryPostProcessor,
  BeanNameAware,
  BeanPostProcessor,
  ClassResolverAware,
  FactoryBean,
  InitializingBean,
  InjectionPoint,
  InstantiationStrategy,
  ManagedMembers,
  MemberInjection,
  PropertyValues,
  Scope,
  SmartInitializingSingleton,
  StartupStep,
} from './model/contracts.js';
export type { ScopeHandle } from './operations/scopes.js';
export { BeanWrapper } from './wrapper/bean-wrapper.js';
export type {
  Converter,
  ConverterRegistrar,
  ConverterRegistry,
  ConverterTarget,
  TypeConverter,
} from './wrapper/type-converter.js';
