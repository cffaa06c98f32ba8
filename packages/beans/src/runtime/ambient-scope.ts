import { requireBuiltIn } from '@vernal/core/internal';
import type { AsyncLocalStorage } from 'node:async_hooks';
import type { OpenScope } from '../lifetime/scopes/request-scope.js';

let storage: AsyncLocalStorage<OpenScope> | undefined;

/** The innermost scope that the caller was run in. */
export function ambientScope(): OpenScope | undefined {
  return storage?.getStore();
}

export function runWithAmbientScope<T>(scope: OpenScope, fn: () => T): T {
  storage ??= new (requireBuiltIn('node:async_hooks', 'An ambient scope').AsyncLocalStorage)();
  return storage.run(scope, fn);
}
