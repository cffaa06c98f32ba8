// Reads what a class's stereotype says of the class itself.
import type { BeanOptions } from '@vernal/beans';
import { describeUse, emittedParameters, invalidDecorator } from '@vernal/beans/internal';
import type { Class, FoundAnnotation } from '@vernal/core';
import { classInfo, isThunk, keyName, superclassOf } from '@vernal/core/internal';
import { Configuration, stereotypesOf, type ConfigurationOptions } from './stereotypes.js';

type Uses = readonly FoundAnnotation<ConfigurationOptions>[];

/**
 * A class's options, and the classes that it imports. Of its superclasses' options it inherits
 * `provides`, `imports` and, if it inherits the constructor, `inject`.
 */
export function readComponent(type: Class): { options: BeanOptions; imports: unknown[] } {
  const uses = stereotypesOf(type);
  for (const use of uses) {
    refuseOptions(use, use.options, ['class', 'factory', 'factoryBean', 'factoryMethod']);
    if (use.annotation !== Configuration) refuseOptions(use, use.options, ['imports']);
  }
  const { imports, ...own } = uses[0]?.declaredBy === type ? uses[0].options : {};
  const provides = uses.flatMap(({ options }) => options.provides ?? []);
  const isChosenLater = own.constructorArgs !== undefined || own.autowire === 'constructor';
  const inject = own.inject ?? (isChosenLater ? undefined : impliedArguments(type, uses));
  return {
    options: { ...own, ...(provides.length > 0 && { provides }), ...(inject && { inject }) },
    imports: uses.toReversed().flatMap(({ options: { imports = [] } }): unknown => {
      return isThunk(imports) ? imports() : imports;
    }),
  };
}

/** Refuses the options of a definition that make no sense on this decorator. */
export function refuseOptions(use: FoundAnnotation, options: object, names: string[]): void {
  const name = names.find((refused) => Object.hasOwn(options, refused));
  if (name === undefined) return;
  const fix = name === 'imports' ? 'Use @Configuration().' : 'Use registerBean().';
  throw invalidDecorator(`${describeUse(use)} cannot have the option '${name}'.`, fix);
}

function impliedArguments(type: Class, uses: Uses): BeanOptions['inject'] {
  if (classInfo(type).constructors) return undefined;
  const emitted = emittedParameters(type);
  if (emitted?.length === 0) return undefined;
  for (let at: Class | undefined = type; at; at = at.length > 0 ? undefined : superclassOf(at)) {
    const inject = uses.find(({ declaredBy }) => declaredBy === at)?.options.inject;
    if (inject) return inject;
  }
  if (!emitted?.includes(undefined)) return emitted;
  throw invalidDecorator(
    `The type of parameter ${emitted.indexOf(undefined)} of ${keyName(type)} names no bean.`,
    "Only a class can be left to emitDecoratorMetadata. List the arguments in 'inject'.",
  );
}
