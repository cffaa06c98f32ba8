import { createRequire, register } from 'node:module';
import type { Compiled } from './compile.js';

type CompilingModule = NodeJS.Module & { _compile(code: string, path: string): void };

/** Has `import` and `require` take these files' code from memory. tsx still finds the files. */
export function serveCompiled(compiled: Compiled): void {
  register('./load-hook.js', import.meta.url, { data: compiled });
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
