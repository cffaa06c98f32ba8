// What the compiler knows about wiring. Nothing here exists at run time. Where a check fails, it
// puts a sentence in the place of the expected type, so that the compiler's error quotes it.
import type { Class, Key, Token } from '@vernal/core';
import type { BeanDefinition } from './bean-definition.js';
import type { Awaitable, FactoryBean } from './contracts.js';
import type { Descriptor } from './descriptors.js';

/** The options of `registerBean`: a definition, and a name. */
export interface BeanOptions extends BeanDefinition {
  /** By default, the name of the class, or else of the key, with a lower-case first letter. */
  readonly name?: string;
}

/** The type of the beans that a key stands for. */
export type BeanOf<K> = K extends Class<infer T> ? T : K extends Token<infer T> ? T : unknown;

/** What one entry of `inject` gives. Any function is a key, or stands for one. */
// prettier-ignore
export type Injected<Entry> =
  0 extends 1 & Entry ? Entry
  : Entry extends Descriptor<infer T> ? T
  : Entry extends Key ? BeanOf<Entry>
  : Entry extends (...args: never[]) => infer K ? BeanOf<K>
  : PlainValue<Entry>;

/** A literal without the `readonly` that it gets by being written in `inject`. */
export type PlainValue<V> = V extends
  readonly [] | readonly [unknown, ...unknown[]] | Record<string, unknown>
  ? { -readonly [K in keyof V]: PlainValue<V[K]> }
  : V;

/** The arguments that an `inject` list gives. */
// The `infer` keeps the compiler from guessing a missing `inject` from a function's parameters.
export type InjectedArguments<Entries extends readonly unknown[]> = {
  -readonly [K in keyof Entries]: Injected<Entries[K]>;
} extends infer Args extends readonly unknown[]
  ? Args
  : never;

/** A class that can be built with these arguments. */
export type Constructor<Args extends readonly unknown[], T = unknown> = new (...args: Args) => T;

/** A bean of type `T`, or the `FactoryBean` that makes it. */
export type BeanOrFactory<T> = T | FactoryBean<T>;

/**
 * What a class must be, to be built as a `T`. `Used` is the names of the options that were given,
 * some of which leave the choice of arguments to the container.
 */
// prettier-ignore
export type ClassToBuild<T, Args extends readonly unknown[], Used, Autowire> =
  'factoryMethod' extends Used ? Class
  : 'constructor' extends Autowire ? Class<T>
  : [Used & ('factory' | 'supplied' | 'parent' | 'abstract' | 'constructorArgs' | 'preferredConstructors')] extends [never]
    ? 'lookupMethods' extends Used ? abstract new (...args: Args) => T : Constructor<Args, T>
    : Class<T>;

/** The key itself if the options can make its bean, and otherwise what is wrong. */
// prettier-ignore
export type CheckedKey<K, Args extends readonly unknown[], Used, Autowire> =
  [Used & ('class' | 'factory' | 'factoryMethod' | 'supplied' | 'parent' | 'abstract')] extends [never]
    ? [K] extends [ClassToBuild<unknown, Args, Used, Autowire>] ? K
      : [K] extends [Constructor<never[]>]
        ? 'inject' extends Used ? Constructor<Args>
          : 'This constructor has parameters: list their beans in `inject`'
        : 'A token or an abstract class needs a `class` or a `factory`'
    : K;

/** {@link BeanOptions} in which `class` and `factory` must take `inject` and give a `T`. */
export interface CheckedOptions<T, Entries extends readonly unknown[], Used, Autowire> extends Omit<
  BeanOptions,
  'class' | 'factory' | 'inject' | 'autowire'
> {
  /** The arguments in order, or a function that gives them, for files that import each other. */
  readonly inject?: Entries | (() => Entries);
  /** The class to build, or its name, which may hold `${...}` and `#{...}`. */
  readonly class?: NoInfer<
    string | ClassToBuild<BeanOrFactory<T>, InjectedArguments<Entries>, Used, Autowire>
  >;
  /** Makes the bean from the arguments. It may return a promise. */
  readonly factory?: NoInfer<
    (...args: InjectedArguments<Entries>) => Awaitable<BeanOrFactory<T> | null>
  >;
  readonly autowire?: Autowire;
}

/** As {@link CheckedOptions}, where there is no key and `T` is what `class` or `factory` gives. */
export interface InnerDefinition<
  T,
  Entries extends readonly unknown[],
  Used,
  Autowire,
> extends Omit<CheckedOptions<unknown, Entries, Used, Autowire>, 'name' | 'class' | 'factory'> {
  readonly class?: string | ClassToBuild<T, InjectedArguments<Entries>, Used, Autowire>;
  readonly factory?: (...args: InjectedArguments<Entries>) => Awaitable<T>;
}

/** The type of `registerBean`, which checks the wiring as far as types can. */
export interface RegisterBean {
  <K extends Key>(key: CheckedKey<K, [], never, never>): void;
  <
    K extends Key,
    const Entries extends readonly unknown[] = [],
    Used extends keyof BeanOptions = never,
    Autowire extends BeanOptions['autowire'] = never,
  >(
    key: CheckedKey<K, InjectedArguments<Entries>, Used, Autowire>,
    options: CheckedOptions<BeanOf<K>, Entries, Used, Autowire> & {
      readonly [_ in Used]?: unknown;
    },
  ): void;
}
