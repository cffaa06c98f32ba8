import type { BeanExpressionResolver, ClassResolver, Key, TypeSpec } from '@vernal/core';
import { didYouMean } from '@vernal/core/internal';
import type { Recipe } from './engine/lookup/fetch.js';
import type { ManagedScope } from './lifetime/scopes/request-scope.js';
import type {
  ApplicationStartup,
  AutowireCandidateResolver,
  InstantiationStrategy,
  Scope,
} from './model/contracts.js';
import { invalidArgument } from './model/errors/errors.js';
import { Processors } from './model/processors.js';
import type { Candidate } from './operations/registration.js';
import type { BeanRecord } from './registry/record.js';

/** Resolves `${...}`. It may also give a list or mapping whole, so that an item can hold a comma. */
export interface ValueResolver {
  (text: string): string | null;
  resolveCollection?(text: string, type: TypeSpec): unknown;
}

/** All that is set on a factory beside its definitions. It never changes: a setter makes a copy. */
export interface Settings {
  readonly classResolver: ClassResolver;
  readonly processors: Processors;
  readonly scopes: ReadonlyMap<string, Scope | ManagedScope>;
  readonly resolvables: ReadonlyMap<Key, unknown>;
  readonly ignoredTypes: readonly Key[];
  readonly valueResolvers: readonly ValueResolver[];
  readonly expressionResolver: BeanExpressionResolver | undefined;
  readonly instantiationStrategy: InstantiationStrategy | undefined;
  readonly candidateResolver: AutowireCandidateResolver | undefined;
  readonly startup: ApplicationStartup | undefined;
  readonly cacheBeanMetadata: boolean;
  /** Set by a context, to decide on definitions that have a profile or conditions. */
  readonly admit: ((candidate: Candidate) => void) | undefined;
  /** Speeds up the beans that are made again and again. Without it, all are interpreted. */
  readonly compile: ((record: BeanRecord) => Recipe) | undefined;
}

export function defaultSettings(
  classResolver: ClassResolver,
  compile: Settings['compile'],
): Settings {
  return {
    classResolver,
    processors: new Processors([]),
    scopes: new Map(),
    resolvables: new Map(),
    ignoredTypes: [],
    valueResolvers: [],
    expressionResolver: undefined,
    instantiationStrategy: undefined,
    candidateResolver: undefined,
    startup: undefined,
    cacheBeanMetadata: true,
    admit: undefined,
    compile,
  };
}

const DEFAULT_OPTIONS = {
  allowCircularReferences: true,
  allowBeanDefinitionOverriding: false,
  allowRawInjectionDespiteWrapping: false,
  concurrency: 1,
};

export type Options = typeof DEFAULT_OPTIONS;

export function checkedOptions(given: Partial<Options>): Options {
  const options: Record<string, unknown> = { ...DEFAULT_OPTIONS };
  for (const [name, value] of Object.entries(given)) {
    if (!Object.hasOwn(DEFAULT_OPTIONS, name)) {
      const known = ['parent', 'classes', 'logger', ...Object.keys(DEFAULT_OPTIONS)];
      throw invalidArgument(`There is no option '${name}'.`, didYouMean(name, known));
    }
    options[name] = value ?? options[name];
  }
  const { concurrency } = options as Options;
  if (concurrency !== Infinity && !(Number.isInteger(concurrency) && concurrency >= 1)) {
    throw invalidArgument(`'concurrency' must be a whole number from 1, or Infinity.`);
  }
  return options as Options;
}
