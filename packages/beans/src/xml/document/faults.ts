import { VernalError } from '@vernal/core';
import { showThrown } from '@vernal/core/internal';
import type { SourceLocation } from '../../model/bean-definition.js';
import { BeanDefinitionStoreError, type BeansErrorDetails } from '../../model/errors/errors.js';

/** The error for a fault at a node, or at any other place in a file. */
export function faultAt(
  { source }: { readonly source: SourceLocation },
  code: string,
  reason: string,
  details?: Omit<BeansErrorDetails, 'source'>,
): BeanDefinitionStoreError {
  return new BeanDefinitionStoreError(code, reason, { ...details, source });
}

/** The error for well-formed XML that does not follow its schema. */
export function invalid(
  node: { readonly source: SourceLocation },
  reason: string,
  fix?: string,
): BeanDefinitionStoreError {
  return faultAt(node, 'XML_INVALID', reason, { fix });
}

/** Runs code that knows nothing of the file, and gives what it throws the node's place. */
export function placing<T>(node: { readonly source: SourceLocation }, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw placed(node, error);
  }
}

/** The error itself if it has a place, or else one that has the node's. */
export function placed(node: { readonly source: SourceLocation }, cause: unknown): unknown {
  if (cause instanceof BeanDefinitionStoreError && cause.source) return cause;
  const code = cause instanceof VernalError ? cause.code : 'XML_INVALID';
  return faultAt(node, code, showThrown(cause), { cause });
}
