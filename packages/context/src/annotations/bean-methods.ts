// Reads a class's `@Bean` methods.
import type { BeanOptions } from '@vernal/beans';
import { invalidDecorator, keyFrom, requireMember } from '@vernal/beans/internal';
import { findAnnotations, type Class, type Key, type Signature } from '@vernal/core';
import {
  classInfo,
  describeUse,
  emittedParameters,
  emittedTypes,
  hasAnnotation,
  isKey,
  namesABean,
  withoutOverridden,
  writtenMethod,
  type MemberUse,
} from '@vernal/core/internal';
import { BEAN, type BeanUse } from './bean.js';
import { refuseOptions, WAYS_TO_BUILD } from './component-definition.js';

/** A `@Bean` method. Its options do not say yet what the method is called on. */
export interface BeanMethod {
  readonly name: string;
  readonly method: string | symbol;
  readonly isStatic: boolean;
  readonly key: Key | undefined;
  readonly options: BeanOptions;
}

/** Inherited ones too, a superclass's first. In each class the static ones come first. */
export function beanMethodsOf(type: Class): BeanMethod[] {
  if (!hasAnnotation(type, BEAN)) return [];
  const uses = findAnnotations(type, BEAN).map((use) =>
    requireMember(use, ['method'], { static: true }),
  );
  // The two kinds of decorator are applied in different orders.
  const classes = uses.map(({ declaredBy }) => declaredBy);
  const rank = (use: MemberUse<BeanUse>): number =>
    classes.indexOf(use.declaredBy) * 2 + (use.member.static ? 0 : 1);
  return withoutOverridden(uses.sort((a, b) => rank(a) - rank(b))).map((use) => read(use, type));
}

function read(use: MemberUse<BeanUse>, type: Class): BeanMethod {
  const { member } = use;
  refuseOptions(use, use.options.options, WAYS_TO_BUILD);
  const { name = member.name, ...given } = use.options.options;
  if (typeof name === 'symbol') {
    const fix = "Give it one: { name: 'pool' }.";
    throw invalidDecorator(`${describeUse(use)} has no name for its bean.`, fix);
  }
  const { methods, staticMethods } = classInfo(type);
  const declared = (member.static ? staticMethods : methods).get(member.name as string);
  return {
    name,
    method: member.name,
    isStatic: member.static,
    key: keyOf(use, declared),
    options: {
      ...given,
      ...(given.inject === undefined && argumentsOf(use, type, declared)),
      factoryMethod: member.name,
      destroyMethod: given.destroyMethod ?? '(inferred)',
      lenientConstructorResolution: false,
    },
  };
}

function keyOf(use: MemberUse<BeanUse>, declared?: readonly Signature[]): Key | undefined {
  if (use.options.key) return keyFrom(use.options.key);
  const returns = declared?.[0]?.returns;
  if (isKey(returns)) return returns;
  const emitted = emittedTypes(use.declaredBy, use.member).returns;
  return namesABean(emitted) ? emitted : undefined;
}

function argumentsOf(
  use: MemberUse<BeanUse>,
  type: Class,
  declared?: readonly Signature[],
): BeanOptions {
  if (declared) return { autowire: 'constructor' };
  const { member, declaredBy } = use;
  const emitted = emittedParameters(declaredBy, member);
  if (emitted && !emitted.includes(undefined)) return { inject: emitted };
  // With a legacy decorator, this is the method as it was before any other decorator wrapped it.
  const holder: object = member.static ? type : type.prototype;
  const method = writtenMethod(holder, member.name) ?? (member.get(holder) as () => unknown);
  if (!emitted && method.length === 0) return { inject: [] };
  throw invalidDecorator(
    `${describeUse(use)} does not say what to pass as argument ${emitted?.indexOf(undefined) ?? 0}.`,
    "List the arguments in 'inject'.",
  );
}
