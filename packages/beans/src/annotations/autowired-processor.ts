import {
  findAnnotations,
  type Class,
  type FoundAnnotation,
  type Key,
  type Signature,
} from '@vernal/core';
import {
  classInfo,
  describeUse,
  emittedParameters,
  emittedTypes,
  hasAnnotation,
  isKey,
  namesABean,
  UNDECLARED,
  withoutOverridden,
} from '@vernal/core/internal';
import type { BeanDefinition } from '../model/bean-definition.js';
import type { BeanPostProcessor, ManagedMembers } from '../model/contracts.js';
import { keyFrom } from '../model/descriptors.js';
import { LOOKUP, type LookupUse } from './injection.js';
import { injectionsOf } from './member-injections.js';
import { invalidDecorator, requireMember } from './uses.js';

/**
 * Acts on `@Autowired`, `@Value` and `@Lookup`, and autowires declared constructors. A context adds
 * one by itself; a bare factory needs `addBeanPostProcessor`.
 */
export class AutowiredAnnotationBeanPostProcessor implements BeanPostProcessor {
  readonly #constructors: boolean;

  /** With `constructors: false`, a constructor is autowired only where its definition says so. */
  constructor(options: { readonly constructors?: boolean } = {}) {
    this.#constructors = options.constructors ?? true;
  }

  /** The constructors marked `autowired`, or else the only one, if it has parameters. */
  determineCandidateConstructors(type: Class): readonly Signature[] | undefined {
    const info = classInfo(type);
    if (info === UNDECLARED || !this.#constructors) return undefined;
    const declared = info.constructors ?? emittedConstructors(type);
    if (declared.length === 0) return undefined;
    const marked = declared.filter((signature) => signature.autowired);
    if (marked.length > 0) return marked;
    return declared.length === 1 && declared[0]!.parameters?.length ? declared : undefined;
  }

  /** The methods marked `@Lookup`. */
  determineLookupMethods(type: Class): BeanDefinition['lookupMethods'] {
    if (!hasAnnotation(type, LOOKUP)) return undefined;
    const uses = findAnnotations(type, LOOKUP).map((use) => requireMember(use, ['method'], {}));
    return Object.fromEntries(
      withoutOverridden(uses).map((use) => [use.member.name, lookupTarget(use, type)]),
    );
  }

  /** The members marked `@Autowired` or `@Value`. */
  determineMembers(type: Class): ManagedMembers | undefined {
    if (classInfo(type) === UNDECLARED) return undefined;
    const injections = injectionsOf(type);
    return injections.length > 0 ? { injections } : undefined;
  }
}

function emittedConstructors(type: Class): Signature[] {
  const types = emittedParameters(type);
  if (!types || types.includes(undefined)) return [];
  return [{ parameters: types.map((parameter) => ({ type: parameter })) }];
}

function lookupTarget(use: FoundAnnotation<LookupUse>, type: Class): string | Key {
  const { name } = use.member!;
  if (typeof name === 'symbol') {
    throw invalidDecorator(`${describeUse(use)} cannot mark a method that is named by a symbol.`);
  }
  const { target } = use.options;
  if (target !== undefined) return typeof target === 'string' ? target : keyFrom(target);
  const declared = classInfo(type).methods.get(name)?.[0]?.returns;
  if (isKey(declared)) return declared;
  const { returns } = emittedTypes(use.declaredBy, use.member);
  if (namesABean(returns)) return returns;
  throw invalidDecorator(
    `${describeUse(use)} does not say which bean to fetch.`,
    'Name it, as in @Lookup(Key).',
  );
}
