import type { BeanOptions, BeanSettings, InjectedArguments } from '@vernal/beans';
import { invalidDecorator } from '@vernal/beans/internal';
import {
  createAnnotation,
  findAnnotations,
  type Annotation,
  type Class,
  type FoundAnnotation,
  type Key,
  type Logger,
} from '@vernal/core';
import {
  classInfo,
  describeUse,
  displacedClass,
  isPlainObject,
  keyName,
  standsFor,
} from '@vernal/core/internal';
import { BEAN } from './bean.js';

/** A component's definition, less its class. */
export interface ComponentOptions<Entries extends readonly unknown[] = readonly unknown[]>
  extends
    BeanSettings,
    Pick<BeanOptions, 'name' | 'properties' | 'constructorArgs' | 'autowire' | 'attributes'> {
  /** The constructor's arguments, or a function that gives them, for files that import each other. */
  readonly inject?: Entries | (() => Entries);
}

/** The options of {@link Configuration}. Its `profile` and `conditions` cover all that it brings. */
export interface ConfigurationOptions<
  Entries extends readonly unknown[] = readonly unknown[],
> extends ComponentOptions<Entries> {
  /** Classes to register with this one, or a function that gives them. */
  readonly imports?: readonly Class[] | (() => readonly Class[]);
}

/**
 * Marks a class whose constructor takes `Args`. With no `inject`, a legacy decorator passes any
 * constructor, since `emitDecoratorMetadata` may supply the types.
 */
export type ComponentDecorator<Args extends readonly unknown[], Used> = <Type, Context = undefined>(
  // prettier-ignore
  type:
    [Type] extends [abstract new (...args: Args) => unknown] ? Type
    : 'inject' extends Used ? abstract new (...args: Args) => unknown
    : undefined extends Context ? Type
    : [Used & ('constructorArgs' | 'autowire')] extends [never]
      ? 'This constructor has parameters: list their beans in `inject`'
      : Type,
  context?: Context,
) => void;

/** An annotation that makes a class a bean. `Options` is what it takes beside `inject`. */
export interface Stereotype<Options = ComponentOptions> {
  <const Entries extends readonly unknown[] = [], Used extends keyof Options = never>(
    options?: Omit<Options, 'inject'> &
      Pick<ComponentOptions<Entries>, 'inject'> & { readonly [_ in Used]?: unknown },
  ): ComponentDecorator<InjectedArguments<Entries>, Used>;
  readonly annotationName: string;
}

const stereotype = <Options>(name: string): Stereotype<Options> =>
  createAnnotation(name) as Annotation<never> as unknown as Stereotype<Options>;

/** Makes a class a bean, once it is given to `register` or found by `scan`. */
export const Component: Stereotype = /* @__PURE__ */ stereotype('Component');
/** A {@link Component} that holds business logic. */
export const Service: Stereotype = /* @__PURE__ */ stereotype('Service');
/** A {@link Component} that stores data. */
export const Repository: Stereotype = /* @__PURE__ */ stereotype('Repository');
/** A {@link Component} that answers requests. */
export const Controller: Stereotype = /* @__PURE__ */ stereotype('Controller');
/** A {@link Component} that defines further beans, by `@Bean` methods and by `imports`. */
export const Configuration: Stereotype<ConfigurationOptions> =
  /* @__PURE__ */ stereotype('Configuration');

const STEREOTYPES: readonly object[] = [Component, Service, Repository, Controller, Configuration];

/** The stereotypes on a class and on its superclasses, the class's own first. */
export function stereotypesOf(type: Class): FoundAnnotation<ConfigurationOptions>[] {
  const uses: FoundAnnotation[] = [];
  for (const use of classInfo(type).annotations) {
    if (!STEREOTYPES.includes(use.annotation)) continue;
    if (use.member) {
      throw invalidDecorator(`${describeUse(use)} cannot mark a member.`, 'It goes on a class.');
    }
    if (!isPlainObject(use.options)) {
      const fix = "Write a bean's name as { name: 'orders' }.";
      throw invalidDecorator(`The options of ${describeUse(use)} must be an object.`, fix);
    }
    if (uses.at(-1)?.declaredBy === use.declaredBy) {
      const fix = 'Keep one, and give it all the options.';
      throw invalidDecorator(`${describeUse(use)} is the class's second stereotype.`, fix);
    }
    uses.push(use);
  }
  return uses.reverse() as FoundAnnotation<ConfigurationOptions>[];
}

/** The stereotype of the class itself, which another library's decorator may have wrapped since. */
export function ownStereotype(
  type: Class,
  [nearest]: readonly FoundAnnotation<ConfigurationOptions>[] = stereotypesOf(type),
): FoundAnnotation<ConfigurationOptions> | undefined {
  return nearest && standsFor(type, nearest.declaredBy) ? nearest : undefined;
}

/** The options that a subclass does inherit. */
const INHERITED = ['inject', 'provides', 'imports'];

/** A subclass with a name of its own may be the user's, or a wrapper that has lost the options. */
export function warnOfLostOptions(logger: Logger, type: Class, beanName: string): void {
  const uses = stereotypesOf(type);
  const [use] = uses;
  if (!use || ownStereotype(type, uses)) return;
  const lost = Object.keys(use.options).filter((name) => !INHERITED.includes(name));
  if (lost.length === 0) return;
  logger.warn(
    `'${beanName}' does not inherit the ${lost.join(', ')} of ${describeUse(use)}. If a decorator made ${keyName(type)}, put the stereotype above that decorator. Otherwise give the subclass its own.`,
  );
}

/**
 * Refuses what a legacy decorator with no parentheses has made of a class. A module may also export
 * a decorator that was given a class on purpose, but not under that class's name.
 */
export function refuseBareDecorator(value: unknown, exportName?: string): void {
  const displaced = displacedClass(value);
  if (!displaced) return;
  const { type, by } = displaced;
  if (![undefined, 'default', type.name].includes(exportName)) return;
  throw invalidDecorator(`@${by} on ${keyName(type)} lacks its parentheses.`, `Write @${by}().`);
}

/** Only `register` reads a stereotype. A bean that went without its `inject` would fail far away. */
export function warnOfUnreadStereotype(logger: Logger, key: Key, beanName: string): void {
  if (typeof key !== 'function' || classInfo(key).annotations.length === 0) return;
  const use = ownStereotype(key);
  const hasOptions = use && Object.keys(use.options).length > 0;
  if (!hasOptions && findAnnotations(key, BEAN).length === 0) return;
  const unread = hasOptions ? `options of ${describeUse(use)}` : `beans of its @Bean methods`;
  logger.warn(
    `'${beanName}' has none of the ${unread}: registerBean() does not read them. Use register().`,
  );
}
