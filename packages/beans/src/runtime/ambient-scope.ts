import type { AsyncLocalStorage } from 'node:async_hooks';
import { requireBuiltIn } from '@vernal/core/internal';
import type { Container } from '../container.js';
import type { ManagedScope, OpenScope } from '../lifetime/scopes/request-scope.js';

/** The ambient scope, and those of other contexts around it. */
interface Nesting {
  readonly scope: OpenScope;
  readonly outer: Nesting | undefined;
}

let storage: AsyncLocalStorage<Nesting> | undefined;

/** The innermost scope that the caller was run in. */
export function ambientScope(): OpenScope | undefined {
  return storage?.getStore()?.scope;
}

/** The innermost scope that holds a container's beans. */
export function ambientScopeFor(kind: ManagedScope, container: Container): OpenScope | undefined {
  let nesting = storage?.getStore();
  while (nesting && !nesting.scope.serves(kind, container)) nesting = nesting.outer;
  return nesting?.scope;
}

export function runWithAmbientScope<T>(scope: OpenScope, fn: () => T): T {
  storage ??= new (requireBuiltIn('node:async_hooks', 'An ambient scope').AsyncLocalStorage)();
  const around = storage.getStore();
  return around?.scope === scope
    ? fn()
    : storage.run({ scope, outer: stillNeeded(around, scope) }, fn);
}

/** Only the open scopes of other contexts, or a chain of jobs that start each other would never end. */
function stillNeeded(nesting: Nesting | undefined, inner: OpenScope): Nesting | undefined {
  if (!nesting) return undefined;
  const { scope } = nesting;
  const outer = stillNeeded(nesting.outer, inner);
  const isHidden = !scope.isOpen || scope.serves(inner.kind, inner.container);
  return isHidden ? outer : { scope, outer };
}
