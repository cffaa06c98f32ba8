import type { Parameter, Signature, TypeSpec } from '@vernal/core';
import { collectionOf, isKey, isNumberType, keyName, typeName } from '@vernal/core/internal';
import type { Container } from '../../container.js';
import type { ConstructorArgument } from '../../model/bean-definition.js';
import { BeanCreationError } from '../../model/errors/errors.js';

/** A signature of one exact length. */
export interface Overload {
  readonly parameters: readonly Parameter[];
  readonly returns: TypeSpec | undefined;
}

/** One overload for each length that the signatures can be called with, longest first. */
export function expand(signatures: readonly Signature[]): Overload[] {
  const overloads = signatures.flatMap(({ parameters = [], returns }) => {
    const lengths = [{ parameters, returns }];
    for (let length = parameters.length; parameters[length - 1]?.optional; length--) {
      lengths.push({ parameters: parameters.slice(0, length - 1), returns });
    }
    return lengths;
  });
  return overloads.sort((a, b) => b.parameters.length - a.parameters.length);
}

/** How many parameters it takes to hold these arguments. */
export function fewestParameters(configured: readonly ConstructorArgument[]): number {
  let fewest = configured.length;
  for (const { index = 0 } of configured) {
    if (!Number.isInteger(index) || index < 0) {
      throw new BeanCreationError(
        'INVALID_ARGUMENT_INDEX',
        `${index} is not an argument's index.`,
        {
          fix: 'Count from 0.',
        },
      );
    }
    fewest = Math.max(fewest, index + 1);
  }
  return fewest;
}

/** Deals a definition's arguments out to the parameters of one overload. Each is used once. */
export class Arguments {
  readonly #unused: Set<ConstructorArgument>;

  constructor(
    readonly container: Container,
    configured: readonly ConstructorArgument[],
    readonly fits: (argument: ConstructorArgument, type: TypeSpec) => boolean,
  ) {
    this.#unused = new Set(configured);
  }

  /** The argument meant for a parameter; failing that, if `orAny`, the next that says nothing. */
  take(index: number, parameter: Parameter, orAny: boolean): ConstructorArgument | undefined {
    const type = parameter.type ?? Object;
    const unused = [...this.#unused];
    const agrees = (it: ConstructorArgument): boolean =>
      (it.name === undefined || it.name === parameter.name) &&
      (it.type === undefined || this.#isType(it.type, type));
    const isPlain = (it: ConstructorArgument): boolean =>
      (it.index ?? it.name ?? it.type) === undefined;
    const taken =
      unused.find((it) => it.index === index && agrees(it)) ??
      unused.find(
        (it) => it.index === undefined && agrees(it) && (!isPlain(it) || this.fits(it, type)),
      ) ??
      (orAny ? unused.find(isPlain) : undefined);
    if (taken) this.#unused.delete(taken);
    return taken;
  }

  #isType(written: TypeSpec | string, declared: TypeSpec): boolean {
    if (written === declared) return true;
    if ([written, declared].every((type) => type === Number || isNumberType(type))) return true;
    if (typeof written !== 'string') {
      const [a, b] = [collectionOf(written), collectionOf(declared)];
      if (!a || a.kind !== b?.kind) return false;
      return a.element === Object || this.#isType(a.element, b.element);
    }
    if (written === typeName(declared) || (isKey(declared) && written === keyName(declared)))
      return true;
    return this.container.classResolver.find(written) === declared;
  }
}
