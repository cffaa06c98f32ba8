// Module hooks. Node 20 loads this file by its path, on a thread of its own.
import type { InitializeHook, LoadHook } from 'node:module';
import { fileURLToPath } from 'node:url';
import type { Compiled } from './compile.js';

/** CommonJS that a hook gives to `import` gets a lesser `require`, which cannot load Vernal. */
const FACADE = `
  import { createRequire } from 'node:module';
  export default createRequire(import.meta.url)(import.meta.filename);
`;

let compiled: Compiled;

export const initialize: InitializeHook<Compiled> = (data) => void (compiled = data);

export const load: LoadHook = (url, context, next) => {
  const file = url.startsWith('file:') ? compiled.get(fileURLToPath(url)) : undefined;
  if (!file) return next(url, context);
  const isImported = ![...(context.conditions ?? [])].includes('require');
  if (file.isCommonJs && isImported)
    return { format: 'module', source: FACADE, shortCircuit: true };
  return { format: file.isCommonJs ? 'commonjs' : 'module', source: file.code, shortCircuit: true };
};
