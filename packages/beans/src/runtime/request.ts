import type { Key } from '@vernal/core';
import type { OpenScope } from '../lifetime/scopes/request-scope.js';
import type { BeanRecord, Match } from '../registry/record.js';
import type { Creation } from './creation.js';
import type { Leftovers } from './leftovers.js';

/** How a bean is asked for. */
export interface RequestOptions {
  /** Ask for a `FactoryBean` itself, not its product. */
  readonly factory?: boolean;
  /** Ask for what the definition builds, whether or not that turns out to be a `FactoryBean`. */
  readonly asBuilt?: boolean;
  readonly args?: readonly unknown[];
  readonly type?: Key;
  readonly scope?: OpenScope;
  /** Ask for the scope's own instance, not the scoped proxy. */
  readonly unproxied?: boolean;
  /** The bean is an argument, member or property of the bean that is being made. */
  readonly isInjected?: boolean;
  readonly isInner?: boolean;
  /** Owns a prototype that is not injected, until the caller has received it. */
  readonly owner?: Leftovers;
  /** The unfinished beans that `dependsOn` has led to. If one of them fails, so does this bean. */
  readonly earlyReferencesUsed?: Creation[];
  /** The `FactoryBean` is made only to learn its product's type. */
  readonly typeCheckOnly?: boolean;
  /** For the same purpose, the `FactoryBean` is instantiated but not populated. */
  readonly bare?: boolean;
}

export const PLAIN: RequestOptions = {};
export const INJECTED: RequestOptions = { isInjected: true };
export const THE_FACTORY: RequestOptions = { factory: true };
/** Asks for no bean, but for the type of a product, which only its `FactoryBean` knows. */
export const PRODUCT_TYPE: RequestOptions = { typeCheckOnly: true };

/** What work yields when it needs a bean. The task's driver answers, and the work gets the bean. */
export class BeanRequest {
  constructor(
    readonly record: BeanRecord,
    readonly options: RequestOptions = PLAIN,
  ) {}
}

/** The request for what a search found, which may be a `FactoryBean` itself. */
export function requestFor(match: Match, options = PLAIN): BeanRequest {
  const { record } = match;
  return new BeanRequest(record, match === record ? options : { ...options, factory: true });
}
