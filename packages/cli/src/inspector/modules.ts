import { pathToFileURL } from 'node:url';

export type Exports = Record<string, unknown>;

/** A module's exports as its source names them, even if it was compiled to CommonJS. */
export async function importModule(path: string): Promise<Exports> {
  const namespace: Exports = await import(pathToFileURL(path).href);
  const compiled: Exports = Object(namespace.default);
  return compiled.__esModule ? compiled : namespace;
}

/** Only a class has a `prototype` that cannot be replaced. */
export function isClass(value: unknown): boolean {
  if (typeof value !== 'function') return false;
  return Object.getOwnPropertyDescriptor(value, 'prototype')?.writable === false;
}
