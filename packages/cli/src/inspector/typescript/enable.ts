import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import type { Call } from '../../call/parse.js';
import { findTsconfig, readTsconfig } from '../../tsconfig.js';
import { serveCompiled } from './serve.js';
import { sourcesOf } from './sources.js';

/** Lets the application's TypeScript be imported, as its own tsconfig would have it compiled. */
export async function enableTypeScript({ entry, classes, tsconfig }: Call): Promise<void> {
  const root = resolve(classes ?? entry);
  // JavaScript runs as it would without the command. XML may name a class in a TypeScript file.
  if (/\.[cm]?js$/i.test(root) && tsconfig === undefined) return;
  const project = tsconfig === undefined ? findTsconfig(root) : readTsconfig(resolve(tsconfig));
  await registerTsx(project?.path);
  serveCompiled(sourcesOf(project, root));
}

/** With no namespace, which would give the entry a copy of each module to itself. */
async function registerTsx(tsconfig: string | undefined): Promise<void> {
  const { extensions } = createRequire(import.meta.url);
  const byNode = extensions['.js'];
  // The CommonJS half of tsx takes it in no other way.
  if (tsconfig) process.env.TSX_TSCONFIG_PATH = tsconfig;
  (await import('tsx/cjs/api')).register();
  (await import('tsx/esm/api')).register({ tsconfig: tsconfig ?? false });
  // tsx turns an ES module that is required into CommonJS, and so into a second copy of Vernal.
  const byTsx = extensions['.js'];
  extensions['.mjs'] = byNode;
  extensions['.js'] = (module, path) => (path.endsWith('.js') ? byNode : byTsx)(module, path);
}
