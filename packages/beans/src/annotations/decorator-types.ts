// A member decorator gets `(value, context)` as a standard decorator, and `(target, name,
// descriptor)` under `experimentalDecorators`. One signature takes both, since overloads would
// bury the reason for an error.
import type { Injected, InjectedArguments } from '../model/typed.js';

/** The second argument of a member decorator, in either mode. */
export type MemberPlace = ClassMemberDecoratorContext | string | symbol;

/** Takes the place of a type that nothing fits, so that the compiler's error shows the reason. */
export interface WiringFault<Reason extends string, Given, Declared> {
  readonly '~fault': [Reason, Given, Declared];
}

/**
 * The type of the decorated member. Under `experimentalDecorators` the compiler does not tell that
 * of a `private` or `protected` field.
 */
// prettier-ignore
export type MemberType<Target, Place, Third> =
  Place extends { kind: 'method' } ? Target
  : Place extends { access: { set(object: never, value: infer V): void } } ? V
  : Third extends TypedPropertyDescriptor<infer V> ? V
  : Place extends keyof Target ? Target[Place]
  : unknown;

/** `Place` itself if its member can take `Args`, and otherwise what is wrong. */
// prettier-ignore
export type CheckedInjection<Args, Place, Type, IsMethod> =
  [Args] extends [never] ? Place
  : [Type, IsMethod] extends [(...args: infer Declared) => unknown, true]
    ? [Type] extends [(...args: Args & unknown[]) => unknown] ? Place
      : WiringFault<'What is injected does not fit the parameters', Args, Declared>
  : Args extends [Type] ? Place
  : WiringFault<'What is injected does not fit the type of the member', Args, [Type]>;

/** Injects `Args` into a field, an accessor, a setter or a method. `never` fits any of them. */
export type InjectionDecorator<Args> = <Target, Place extends MemberPlace, Third = undefined>(
  target: Target,
  place: CheckedInjection<
    Args,
    Place,
    NoInfer<MemberType<Target, Place, Third>>,
    // A legacy decorator cannot tell a method from an accessor that holds a function.
    Place extends { kind: 'method' } ? true : undefined extends Third ? false : true
  >,
  descriptor?: Third,
) => void;

/** The arguments that `@Autowired(dependency)` gives. A bean's name says nothing of its type. */
// prettier-ignore
export type AutowiredArguments<Dependency> =
  Dependency extends string ? never
  : Dependency extends readonly unknown[] ? InjectedArguments<Dependency>
  : Dependency extends () => infer Later ? AutowiredArguments<Later>
  : [Injected<Dependency>];

/** `Place` itself if its member is a method of type `Wanted`, and otherwise what is wrong. */
export type CheckedMethod<Wanted, Reason extends string, Place, Type> = [Type] extends [Wanted]
  ? Place
  : WiringFault<Reason, Wanted, Type>;

/** Marks a method that is of type `Wanted`. `Reason` is the error for one that is not. */
export type MethodDecoratorFor<Wanted, Reason extends string> = <
  Target,
  Place extends MemberPlace,
  Third = undefined,
>(
  target: Target,
  place: CheckedMethod<Wanted, Reason, Place, NoInfer<MemberType<Target, Place, Third>>>,
  descriptor?: Third,
) => void;
