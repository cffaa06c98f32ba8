import { transform, type Loader } from 'esbuild';
import { findTsconfig } from './tsconfig.js';

/** A plugin for the `plugins` of Vitest or Vite. */
export interface VitestPlugin {
  readonly name: string;
  readonly enforce: 'pre';
  transform(code: string, id: string): Promise<{ code: string; map: string } | undefined>;
}

const SCRIPT = /\.[cm]?([jt]sx?)$/;
/** An `@` that may start a decorator, unlike that of a package's name or of a TSDoc tag. */
const MAY_HAVE_DECORATORS = /(?<!['"\w]|\* )@[\p{ID_Start}$_(]|\baccessor\s/u;

/**
 * Lets Vitest run standard decorators, which Vite leaves as they are and Node cannot parse. Files
 * whose tsconfig sets `experimentalDecorators` are left to Vite, which compiles those itself.
 */
export function vitestPlugin(): VitestPlugin {
  return { name: 'vernal:decorators', enforce: 'pre', transform: lowerDecorators };
}

async function lowerDecorators(code: string, id: string): ReturnType<VitestPlugin['transform']> {
  // A query, as in `?raw`, makes the code something other than the file's own.
  const loader = /\0|\?|\/node_modules\//.test(id) ? undefined : SCRIPT.exec(id)?.[1];
  if (!loader || !MAY_HAVE_DECORATORS.test(code)) return undefined;
  const options = loader.startsWith('ts') ? findTsconfig(id)?.config.compilerOptions : undefined;
  const { experimentalDecorators, target, useDefineForClassFields, verbatimModuleSyntax } =
    options ?? {};
  if (experimentalDecorators) return undefined;
  const result = await transform(code, {
    loader: loader as Loader,
    sourcefile: id,
    sourcemap: true,
    jsx: 'preserve',
    supported: { decorators: false },
    // A class's name is its bean's default name.
    keepNames: true,
    tsconfigRaw: JSON.stringify({
      compilerOptions: { target, useDefineForClassFields, verbatimModuleSyntax },
    }),
  });
  return { code: result.code, map: result.map };
}
