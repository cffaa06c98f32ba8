import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';

export const ROOT = join(import.meta.dirname, '../../../..');
export const COMMAND = join(ROOT, 'packages/cli/dist/cli.js');

const { NO_COLOR, FORCE_COLOR, ...plainEnvironment } = process.env;

/** A project in a temporary folder, with Vernal installed. A file that is not text is JSON. */
export function createProject(files, { cleanUp = onTestFinished, isInstalled = true } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'vernal-cli-'));
  cleanUp(() => rmSync(folder, { recursive: true }));
  if (isInstalled)
    symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'), 'junction');
  for (const [name, content] of Object.entries({ 'package.json': { type: 'module' }, ...files })) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    const text = typeof content === 'string' ? content : JSON.stringify(content);
    writeFileSync(join(folder, name), text);
  }
  return { folder, vernal: (args, env) => vernal(folder, args, env) };
}

/** Runs the built command. `args` is a list, or a line to split at its spaces. */
export function vernal(cwd, args, env) {
  const list = Array.isArray(args) ? args : args.split(' ').filter(Boolean);
  const options = { cwd, env: { ...plainEnvironment, ...env }, maxBuffer: Infinity };
  return new Promise((resolve) => {
    execFile(process.execPath, [COMMAND, ...list], options, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    );
  });
}

/** An entry whose `context` the given statements fill. */
export const application = (statements, options = '') => `
  import { ApplicationContext, Environment, provider, ref, value } from '@vernal/context';
  const context = new ApplicationContext(${options});
  class Thing {}
  const define = (name, definition) =>
    context.registerBeanDefinition(name, definition?.factory ? definition : { class: Thing, ...definition });
  ${statements}
  export default context;
`;

/** A project whose `app.js` is such an entry. */
export const projectOf = (statements, options) =>
  createProject({ 'app.js': application(statements, options) });
