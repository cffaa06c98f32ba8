// Empty projects, and what a user would install in them.
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { exec } from './checks.js';
import { root } from './workspace.js';

export function writeJson(folder, file, content) {
  writeFileSync(join(folder, file), JSON.stringify(content, null, 2));
}

export function createProject(scratch, name) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeJson(folder, 'package.json', { name: 'project', private: true, type: 'module' });
  return folder;
}

/** Packs the packages as they are built. Gives `{ path, files }` by package name. */
export async function pack(scratch) {
  const flags = ['--json', '--ignore-scripts', '--pack-destination', scratch];
  const { stdout } = await exec(root, 'npm', 'pack', '--workspace', 'packages', ...flags);
  return new Map(
    Object.values(JSON.parse(stdout)).map(({ name, filename, files }) => [
      name,
      { path: join(scratch, filename), files: files.map((file) => file.path) },
    ]),
  );
}

/** Calls `use` with the address of a local registry that has nothing. Gives what it was asked for. */
export async function withEmptyRegistry(use) {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(`${request.method} ${decodeURIComponent(request.url)}`);
    response.writeHead(404, { 'content-type': 'application/json' }).end('{}');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  try {
    await use(`http://127.0.0.1:${server.address().port}/`);
    return requests;
  } finally {
    server.closeAllConnections();
    server.close();
  }
}

/** Installs so that no published `@vernal/*` can stand in for one that is missing. */
export function install(project, ...specifiers) {
  const flags = ['--prefer-offline', '--no-audit', '--no-fund'];
  return withEmptyRegistry((registry) =>
    exec(project, 'npm', 'install', ...flags, `--@vernal:registry=${registry}`, ...specifiers),
  );
}
