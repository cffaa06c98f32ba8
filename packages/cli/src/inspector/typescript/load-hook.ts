// Module hooks. An older Node loads this file by its path, on a thread of its own.
import type { InitializeHook, LoadHook } from 'node:module';
import { fileURLToPath } from 'node:url';
import type { CompiledFile } from './compile.js';
import { findCompiled, type Sources } from './sources.js';

let sources: Sources;

export const initialize: InitializeHook<Sources> = (data) => void (sources = data);

export const load: LoadHook = (url, context, next) => {
  const file = url.startsWith('file:') ? findCompiled(sources, fileURLToPath(url)) : undefined;
  if (!file) return next(url, context);
  const isImported = ![...(context.conditions ?? [])].includes('require');
  if (file.isCommonJs && isImported)
    return { format: 'module', source: facadeOf(file), shortCircuit: true };
  return { format: file.isCommonJs ? 'commonjs' : 'module', source: file.code, shortCircuit: true };
};

/** CommonJS that a hook gives to `import` gets a lesser `require`, which cannot load Vernal. */
function facadeOf({ exportNames }: CompiledFile): string {
  const named = exportNames.map((name, index) => {
    const text = JSON.stringify(name);
    return `const _${index} = required[${text}]; export { _${index} as ${text} };`;
  });
  return `
    import { createRequire } from 'node:module';
    const required = createRequire(import.meta.url)(import.meta.filename);
    export default required;
    ${named.join('\n')}`;
}
