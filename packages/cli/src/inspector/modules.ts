import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';

export type Exports = Record<string, unknown>;

/** A module's exports as its source names them, even if it was compiled to CommonJS. */
export async function importModule(path: string): Promise<Exports> {
  // When tsx gives a .cts file to `import`, the file gets a lesser `require` that cannot load Vernal.
  const namespace: Exports = path.endsWith('.cts')
    ? { default: createRequire(path)(path) }
    : await import(pathToFileURL(path).href);
  const compiled: Exports = Object(namespace.default);
  return compiled.__esModule ? compiled : namespace;
}

/** Only a class has a `prototype` that cannot be replaced. */
export function isClass(value: unknown): boolean {
  if (typeof value !== 'function') return false;
  return Object.getOwnPropertyDescriptor(value, 'prototype')?.writable === false;
}
