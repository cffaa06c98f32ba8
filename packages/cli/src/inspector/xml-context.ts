import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { ApplicationContext, Key } from '@vernal/context';
import type * as Xml from '@vernal/context/xml';
import type { Call } from '../call/parse.js';
import { importModule } from './modules.js';

/** As a package of its own, and as a part of the umbrella package. */
const XML_PACKAGES = ['@vernal/context/xml', 'vernal/context/xml'];

export async function loadXmlContext({ entry, classes }: Call): Promise<ApplicationContext> {
  const table = classes === undefined ? {} : await loadClasses(resolve(classes));
  const { XmlApplicationContext } = await importXmlPackage(resolve(classes ?? entry));
  // As a URL, so that nothing in the path is taken for a pattern or a placeholder.
  return new XmlApplicationContext(pathToFileURL(entry), { classes: table });
}

/** The module's named classes and tokens, and the table that is its default export. */
async function loadClasses(path: string): Promise<Record<string, Key>> {
  const { default: main, ...named } = await importModule(path);
  const keys = Object.entries(named).filter(
    ([, value]) => typeof value === 'function' || Object(value)[Symbol.toStringTag] === 'Token',
  );
  const table = typeof main === 'function' ? { [main.name]: main } : main;
  return { ...Object.fromEntries(keys), ...Object(table) };
}

/**
 * The application's copy of Vernal, since only that one knows what its decorators declared. A
 * project that has none gets the command's.
 */
async function importXmlPackage(from: string): Promise<typeof Xml> {
  const require = createRequire(from);
  const installed = XML_PACKAGES.find((name) => {
    try {
      return require.resolve(name);
    } catch {
      return false;
    }
  });
  if (!installed) return import('@vernal/context/xml');
  return import(pathToFileURL(require.resolve(installed)).href);
}
