import type {
  Awaitable,
  BeanOptions,
  BeanSettings,
  InjectedArguments,
  KeySource,
  MemberPlace,
  MemberType,
  WiringFault,
} from '@vernal/beans';
import { invalidDecorator, notAKey } from '@vernal/beans/internal';
import { createAnnotation } from '@vernal/core';
import { isKey, isPlainObject, requireParentheses } from '@vernal/core/internal';

/** The definition of a `@Bean` method's result. By default it is named after the method. */
export interface BeanMethodOptions<Entries extends readonly unknown[] = readonly unknown[]>
  extends BeanSettings, Pick<BeanOptions, 'name' | 'properties' | 'attributes'> {
  /** The method's arguments, or a function that gives them, for files that import each other. */
  readonly inject?: Entries | (() => Entries);
}

/**
 * Marks a method that takes what `Entries` give and makes a `T`. With no `inject`, a legacy
 * decorator passes any parameters, since `emitDecoratorMetadata` may supply the types.
 */
export type BeanDecorator<T, Entries extends readonly unknown[]> = <
  Target,
  Place extends MemberPlace,
  Third = undefined,
>(
  target: Target,
  // prettier-ignore
  place:
    // `describeClass` applies a decorator to a target that it knows nothing of.
    unknown extends Target ? Place
    : [MemberType<Target, Place, Third>] extends [(...args: infer Declared) => infer Result]
      ? [Result] extends [Awaitable<T | null>]
        ? [Entries, Place] extends [[], string | symbol] ? Place
          : [MemberType<Target, Place, Third>] extends [(...args: InjectedArguments<Entries>) => unknown] ? Place
          : WiringFault<'`inject` does not fit the parameters', InjectedArguments<Entries>, Declared>
        : WiringFault<'The result does not fit the key', Result, T>
      : '@Bean marks a method',
  descriptor?: Third,
) => void;

export interface BeanUse {
  readonly key: KeySource | undefined;
  readonly options: BeanMethodOptions;
}

export const BEAN = /* @__PURE__ */ createAnnotation<BeanUse>('Bean');

/**
 * Makes a method's result a bean that provides `key`. A call to the method on `this` then gives the
 * managed bean, or a promise of it if the method is async.
 */
export function Bean<T, const Entries extends readonly unknown[] = []>(
  key: KeySource<T>,
  options?: BeanMethodOptions<Entries>,
): BeanDecorator<T, Entries>;
/** The key is the method's declared or emitted result type. With neither, the bean has only a name. */
export function Bean<const Entries extends readonly unknown[] = []>(
  options?: BeanMethodOptions<Entries>,
): BeanDecorator<unknown, Entries>;
export function Bean(...args: unknown[]): unknown {
  requireParentheses('Bean', args);
  const hasKey = args.length > 0 && !isPlainObject(args[0]);
  const [key, options = {}] = hasKey ? args : [undefined, ...args];
  if (typeof key === 'string' || !isPlainObject(options)) {
    const fix = "Write a bean's name as @Bean(Pool, { name: 'pool' }).";
    throw invalidDecorator('@Bean() takes a key, and an object of options.', fix);
  }
  if (hasKey && !isKey(key)) throw notAKey(key, 'The first argument of @Bean()');
  return BEAN({ key: key as BeanUse['key'], options });
}
