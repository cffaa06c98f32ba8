import { resolve } from 'node:path';
import type { ApplicationContext } from '@vernal/context';
import { wrongCall } from '../call/errors.js';
import type { Call } from '../call/parse.js';
import { importModule, isClass } from './modules.js';
import { enableTypeScript } from './typescript/enable.js';
import { loadXmlContext } from './xml-context.js';

/** Gives the entry's context, with the profiles of the call. */
export async function loadContext(call: Call): Promise<ApplicationContext> {
  const { entry, profiles } = call;
  // An application reads its configuration from these. This is not the main module's path, so an
  // entry that starts itself only when it is run does not do so now.
  process.argv.splice(2, Infinity, ...call.applicationArguments);
  if (profiles.length > 0) process.env.VERNAL_PROFILES_ACTIVE = profiles.join(',');
  await enableTypeScript(call);
  const context = call.isXml ? await loadXmlContext(call) : await loadModuleContext(entry);
  if (profiles.length > 0) activate(context, profiles);
  return context;
}

async function loadModuleContext(entry: string): Promise<ApplicationContext> {
  const exports = await importModule(resolve(entry));
  if (exports.default === undefined) {
    const fix = 'Export a context that has not been refreshed, or a function that gives one.';
    throw wrongCall(`'${entry}' has no default export. ${fix}`);
  }
  const exported = exports.default;
  const isFactory = typeof exported === 'function' && !isClass(exported);
  const context: unknown = await (isFactory ? exported() : exported);
  const subject = `The default export of '${entry}' ${isFactory ? 'gives' : 'is'}`;
  if (!isContext(context)) {
    throw wrongCall(`${subject} ${kindOf(context)}, not an ApplicationContext.`);
  }
  if (!context.isActive()) return context;
  await context.close();
  throw wrongCall(
    `${subject} a context that has been refreshed. Call refresh() in another module.`,
  );
}

/** By its methods, since the application's copy of Vernal need not be the command's. */
function isContext(value: unknown): value is ApplicationContext {
  const methods = ['validate', 'describe', 'refresh', 'close', 'isActive'];
  return methods.every((name) => typeof Object(value)[name] === 'function');
}

function kindOf(value: unknown): string {
  if (value === undefined || value === null) return String(value);
  if (isClass(value)) return 'a class';
  if (typeof value !== 'object') return `a ${typeof value}`;
  const name = value.constructor?.name;
  return name && name !== 'Object' ? `an instance of ${name}` : 'a plain object';
}

/** For an environment that does not read the process's variables, or has profiles of its own. */
function activate({ environment }: ApplicationContext, profiles: readonly string[]): void {
  try {
    environment.setActiveProfiles(...profiles);
  } catch (error) {
    throw wrongCall(`--profile: ${(error as Error).message}`);
  }
}
