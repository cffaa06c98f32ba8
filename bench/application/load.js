import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { graphs } from './graphs.js';
import { writeAccounts, writeModule } from './source.js';

const FOLDER = new URL('../dist/', import.meta.url);

async function lowerDecorators(source) {
  const { default: ts } = await import('typescript');
  const compilerOptions = { target: 'ES2022', module: 'ESNext' };
  return ts.transpileModule(source, { compilerOptions }).outputText;
}

/** Writes a module, unless it is there already, and gives its URL. */
async function save(name, source, compile = (text) => text) {
  const digest = createHash('sha256').update(source).digest('hex').slice(0, 12);
  const file = new URL(`${name}-${digest}.js`, FOLDER);
  if (!existsSync(file)) {
    const draft = `${fileURLToPath(file)}.${process.pid}`;
    mkdirSync(FOLDER, { recursive: true });
    writeFileSync(draft, await compile(source));
    renameSync(draft, file);
  }
  return file.href;
}

/** The URL of an application's module. */
export function generate(graph, size, variant = {}) {
  const source = writeModule(graphs[graph](size), variant);
  return save(graph, source, variant.standardDecorators ? lowerDecorators : undefined);
}

/** The table of an application's beans. */
export async function loadBeans(graph, size, variant) {
  const { beans } = await import(await generate(graph, size, variant));
  return beans;
}

/** The classes whose methods are advised. */
export async function loadAccounts(count) {
  const { accounts } = await import(await save('accounts', writeAccounts(count)));
  return accounts;
}
