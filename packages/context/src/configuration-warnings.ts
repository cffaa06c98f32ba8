import type { Generation } from './refresh/generation.js';

const logged = /* @__PURE__ */ new WeakMap<Generation, Set<string>>();

/** Logs the environment's warnings that neither this context nor an ancestor has logged yet. */
export function logConfigurationWarnings(generation: Generation): void {
  const { container, environment, parent } = generation;
  const { warnings } = environment;
  const known = new Set(logged.get(generation) ?? (parent && logged.get(parent)));
  for (const message of warnings) if (!known.has(message)) container.logger.warn(message);
  if (warnings.length > 0) logged.set(generation, new Set(warnings));
}
