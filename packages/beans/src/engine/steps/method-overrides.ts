import type { Class, Key, Signature } from '@vernal/core';
import {
  classInfo,
  didYouMean,
  findProperty,
  isKey,
  keyName,
  typeName,
} from '@vernal/core/internal';
import type { MethodReplacer, ReplacedMethod } from '../../model/bean-definition.js';
import { BeanDefinitionValidationError } from '../../model/errors/errors.js';
import { methodNames } from '../../model/methods.js';
import type { Plan } from '../../registry/plan.js';
import { expand } from '../../registry/search/arguments.js';
import { fits } from '../../registry/search/weights.js';

type Method = (this: object, ...args: unknown[]) => unknown;

/** The class to construct: `base`, or a subclass if the definition has lookup or replaced methods. */
export function withMethodOverrides(plan: Plan, base: Class): Class {
  const { container } = plan.record;
  const lookups = lookupMethodsOf(plan, base);
  const { replacedMethods } = plan.definition;
  if (!lookups && !replacedMethods) return base;
  const known = plan.extras.overriding;
  if (known?.base === base && known.processors === container.processors) return known.subclass;

  const overrides = new Map<string, Method>();
  for (const [method, bean] of Object.entries(lookups ?? {})) {
    const target = bean ?? declaredResult(plan, base, method);
    requireMethod(plan, base, method);
    overrides.set(method, (...args) =>
      container.factory.getBean(target as string, args.length > 0 ? { args } : undefined),
    );
  }
  for (const replaced of replacedMethods ?? []) {
    requireMethod(plan, base, replaced.method);
    overrides.set(
      replaced.method,
      replacement(plan, base, replaced, overrides.get(replaced.method)),
    );
  }
  const subclass = extend(base, overrides);
  plan.extras.overriding = { base, subclass, processors: container.processors };
  return subclass;
}

export function lookupMethodsOf(
  { record, definition }: Plan,
  type: Class,
): Plan['definition']['lookupMethods'] {
  let lookups = definition.lookupMethods;
  for (const processor of record.container.processors.addingLookups) {
    const added = processor.determineLookupMethods(type, record.name);
    if (added) lookups = { ...added, ...lookups };
  }
  return lookups;
}

function extend(base: Class, overrides: Map<string, Method>): Class {
  let isConstructed: (instance: object) => boolean;
  class Overriding extends (base as new (...args: unknown[]) => object) {
    // Fields are installed after the base constructor has returned.
    readonly #constructed = true;
    static {
      isConstructed = (instance) => #constructed in instance && instance.#constructed;
    }
  }
  const define = (name: string, value: unknown): void =>
    void Object.defineProperty(Overriding.prototype, name, {
      value,
      writable: true,
      configurable: true,
    });
  // To type queries and pointcuts, the bean is of the class that the user wrote.
  define('constructor', base);
  for (const [name, override] of overrides) {
    define(name, function (this: object, ...args: unknown[]) {
      return Reflect.apply(isConstructed(this) ? override : base.prototype[name], this, args);
    });
  }
  return Object.defineProperty(Overriding, 'name', { value: base.name });
}

function replacement(
  plan: Plan,
  base: Class,
  replaced: ReplacedMethod,
  otherwise?: Method,
): Method {
  const { container } = plan.record;
  const { method, replacer, argumentTypes = [] } = replaced;
  const overloads = expand(signaturesOf(base, method));
  const chosen = overloads.filter(
    ({ parameters }) =>
      parameters.length === argumentTypes.length &&
      parameters.every(({ type = Object }, at) =>
        typeName(type).toLowerCase().includes(argumentTypes[at]!.toLowerCase()),
      ),
  );
  const isReplaced = (args: unknown[]): boolean =>
    overloads.length < 2 ||
    chosen.some(
      ({ parameters }) =>
        parameters.length === args.length &&
        parameters.every(({ type = Object }, at) => fits(container, args[at], type)),
    );
  return function (...args) {
    if (!isReplaced(args)) return Reflect.apply(otherwise ?? base.prototype[method], this, args);
    return container.factory
      .getBean<MethodReplacer>(replacer as string)
      .reimplement(this, method, args);
  };
}

function signaturesOf(type: Class, method: string): readonly Signature[] {
  return classInfo(type).methods.get(method) ?? [];
}

/** An abstract method leaves no trace at run time, so one that is only declared will do. */
function requireMethod({ record, definition }: Plan, type: Class, method: string): void {
  if (typeof findProperty(type.prototype, method)?.value === 'function') return;
  if (signaturesOf(type, method).length > 0) return;
  const reason = `${keyName(type)} has no method '${method}' for '${record.name}' to override.`;
  throw new BeanDefinitionValidationError('NO_SUCH_METHOD', reason, {
    beanName: record.name,
    source: definition.source,
    fix:
      didYouMean(method, methodNames(type.prototype)) ??
      'If it is abstract, declare it with describeClass.',
  });
}

function declaredResult(plan: Plan, type: Class, method: string): Key {
  const returns = signaturesOf(type, method)[0]?.returns;
  if (isKey(returns)) return returns;
  requireMethod(plan, type, method);
  const reason = `The lookup method '${method}' names no bean, and declares no result type.`;
  throw new BeanDefinitionValidationError('INVALID_METHOD', reason, { beanName: plan.record.name });
}
