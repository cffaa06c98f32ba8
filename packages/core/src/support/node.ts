import { VernalError } from '../errors.js';

interface BuiltIns {
  'node:async_hooks': typeof import('node:async_hooks');
  'node:fs': typeof import('node:fs');
  'node:module': typeof import('node:module');
  'node:path': typeof import('node:path');
  'node:url': typeof import('node:url');
}

/** One of Node's modules, if the runtime has it. No bundler sees this as an import. */
export function findBuiltIn<Id extends keyof BuiltIns>(id: Id): BuiltIns[Id] | undefined {
  return globalThis.process?.getBuiltinModule?.(id) as BuiltIns[Id] | undefined;
}

/** One of Node's modules. `feature` names what needs it, for the error in a browser. */
export function requireBuiltIn<Id extends keyof BuiltIns>(id: Id, feature: string): BuiltIns[Id] {
  const module = findBuiltIn(id);
  if (module) return module;
  throw new VernalError('UNSUPPORTED_RUNTIME', `${feature} needs ${id}, which this runtime lacks.`);
}
