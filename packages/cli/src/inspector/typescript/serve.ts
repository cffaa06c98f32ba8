import modules, { createRequire, register, type LoadHook } from 'node:module';
import type { Compiled } from './compile.js';
import { initialize, load } from './load-hook.js';

type CompilingModule = NodeJS.Module & { _compile(code: string, path: string): void };

/** From Node 22.15. Where it is, tsx may use it, and its hooks come before those of `register`. */
const { registerHooks } = modules as { registerHooks?: (hooks: { load: LoadHook }) => void };

/** Has `import` and `require` take these files' code from memory. tsx still finds the files. */
export function serveCompiled(compiled: Compiled): void {
  initialize(compiled);
  if (registerHooks) registerHooks({ load });
  else register('./load-hook.js', import.meta.url, { data: compiled });
  serveToRequire(compiled);
}

function serveToRequire(compiled: Compiled): void {
  const { extensions } = createRequire(import.meta.url);
  for (const extension of ['.ts', '.cts', '.tsx']) {
    const next = extensions[extension] ?? extensions['.js'];
    extensions[extension] = (module, path) => {
      const file = compiled.get(path);
      if (!file?.isCommonJs) return next(module, path);
      (module as CompilingModule)._compile(file.code, path);
    };
  }
}
