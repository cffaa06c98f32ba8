import modules, { createRequire, register, type LoadHook } from 'node:module';
import { initialize, load } from './load-hook.js';
import { findCompiled, type Sources } from './sources.js';

type CompilingModule = NodeJS.Module & { _compile(code: string, path: string): void };

const { registerHooks } = modules as { registerHooks?: (hooks: { load: LoadHook }) => void };

/** For each line of Node, the first version whose `registerHooks` can load CommonJS. */
const SOUND_FROM: Partial<Record<number, string>> = { 22: '22.22.3', 24: '24.11.1', 25: '25.1.0' };

/** Where this holds, tsx uses `registerHooks`, whose hooks come before those of `register`. */
function hasSoundHooks(version = process.versions.node): boolean {
  const first = SOUND_FROM[parseInt(version)] ?? '26.0.0';
  return version.localeCompare(first, 'en', { numeric: true }) >= 0;
}

/** Has `import` and `require` take compiled files from memory. tsx still finds the files. */
export function serveCompiled(sources: Sources): void {
  initialize(sources);
  if (registerHooks && hasSoundHooks()) registerHooks({ load });
  else register('./load-hook.js', import.meta.url, { data: sources });
  serveToRequire(sources);
}

function serveToRequire(sources: Sources): void {
  const { extensions } = createRequire(import.meta.url);
  for (const extension of ['.ts', '.cts', '.tsx']) {
    const next = extensions[extension] ?? extensions['.js'];
    extensions[extension] = (module, path) => {
      const file = findCompiled(sources, path);
      if (!file?.isCommonJs) return next(module, path);
      (module as CompilingModule)._compile(file.code, path);
    };
  }
}
