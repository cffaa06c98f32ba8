// Reads what a class's stereotype says of the class itself.
import type { BeanOptions } from '@vernal/beans';
import { copyOf, invalidDecorator } from '@vernal/beans/internal';
import type { Class, FoundAnnotation, Key } from '@vernal/core';
import {
  arityOf,
  classInfo,
  classOfPrototype,
  defaultBeanName,
  describeUse,
  emittedParameters,
  isThunk,
  keyName,
  originalClassOf,
  standsFor,
  superclassOf,
} from '@vernal/core/internal';
import {
  Configuration,
  ownStereotype,
  stereotypesOf,
  type ConfigurationOptions,
} from './stereotypes.js';

export const WAYS_TO_BUILD = ['class', 'factory', 'factoryBean', 'factoryMethod'];

type Uses = readonly FoundAnnotation<ConfigurationOptions>[];

/**
 * A class's options, and the classes that it imports. Of its superclasses' options it inherits
 * `provides`, `imports` and, if it inherits the constructor, `inject`.
 */
export function readComponent(type: Class): { options: BeanOptions; imports: unknown[] } {
  const uses = stereotypesOf(type);
  const own = ownStereotype(type, uses)?.options ?? {};
  const options: { -readonly [F in keyof BeanOptions]: BeanOptions[F] } = copyOf(own, 'imports');
  const original = originalClassOf(type);
  if (original !== type) options.name ??= defaultBeanName(keyName(original));
  // The instances of a `Proxy` of a class are those of the class, and do not show this key.
  let provides: Key[] = original === type || classOfPrototype(type) === type ? [] : [type];
  let imports: unknown[] = [];
  for (const use of uses) {
    refuseOptions(use, use.options, WAYS_TO_BUILD);
    if (use.annotation !== Configuration) refuseOptions(use, use.options, ['imports']);
    const { provides: keys, imports: classes } = use.options;
    if (keys) provides = provides.concat(keys);
    if (classes)
      imports = ([] as unknown[]).concat(isThunk(classes) ? classes() : classes, imports);
  }
  if (provides.length > 0) options.provides = provides;
  const isChosenLater = own.constructorArgs !== undefined || own.autowire === 'constructor';
  const inject = own.inject ?? (isChosenLater ? undefined : impliedArguments(type, uses));
  if (inject) options.inject = inject;
  return { options, imports };
}

/** Refuses the options of a definition that make no sense on this decorator. */
export function refuseOptions(use: FoundAnnotation, options: object, names: string[]): void {
  for (const name in options) {
    if (!names.includes(name)) continue;
    const fix = name === 'imports' ? 'Use @Configuration().' : 'Use registerBean().';
    throw invalidDecorator(`${describeUse(use)} cannot have the option '${name}'.`, fix);
  }
}

function impliedArguments(type: Class, uses: Uses): BeanOptions['inject'] {
  if (classInfo(type).constructors) return undefined;
  const emitted = emittedParameters(type);
  if (emitted?.length === 0) return undefined;
  for (let at: Class | undefined = type; at; at = arityOf(at) > 0 ? undefined : superclassOf(at)) {
    const inject = uses.find(({ declaredBy }) => standsFor(at, declaredBy))?.options.inject;
    if (inject) return inject;
  }
  if (!emitted?.includes(undefined)) return emitted;
  throw invalidDecorator(
    `The type of parameter ${emitted.indexOf(undefined)} of ${keyName(type)} names no bean.`,
    "Only a class can be left to emitDecoratorMetadata. List the arguments in 'inject'.",
  );
}
