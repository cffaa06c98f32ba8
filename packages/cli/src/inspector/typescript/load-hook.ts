// Node runs these on a thread of its own, once `serveCompiled` has registered them.
import type { InitializeHook, LoadHook } from 'node:module';
import { fileURLToPath } from 'node:url';
import type { Compiled } from './compile.js';

let compiled: Compiled;

export const initialize: InitializeHook<Compiled> = (data) => void (compiled = data);

export const load: LoadHook = (url, context, next) => {
  const file = url.startsWith('file:') ? compiled.get(fileURLToPath(url)) : undefined;
  if (!file) return next(url, context);
  // With no source, CommonJS goes through `require`, and so there is one copy of it.
  if (file.isCommonJs) return { format: 'commonjs', shortCircuit: true };
  return { format: 'module', source: file.code, shortCircuit: true };
};
