import type { HasSources } from './lookup.js';
import { addTo } from './notes.js';

const added = /* @__PURE__ */ new WeakMap<HasSources, Set<string>>();

/** Adds a warning that arises only when a property is read. Each is kept once. */
export function addWarning(environment: HasSources, message: string): void {
  addTo(added, environment, message);
}

export function warningsOf(environment: HasSources): string[] {
  const ofSources = [...environment.propertySources].flatMap(({ warnings = [] }) => warnings);
  return [...new Set([...ofSources, ...(added.get(environment) ?? [])])];
}
