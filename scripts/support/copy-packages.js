import { cpSync, existsSync, mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { packages, root } from './workspace.js';

/** Links `name`, as the workspace in `folder` finds it, into the `node_modules` of `project`. */
export function linkDependency(project, name, folder = root) {
  const source = [folder, root].map((base) => join(base, 'node_modules', name)).find(existsSync);
  if (!source) throw new Error(`'${name}' is not installed for ${folder}. Run npm install.`);
  const link = join(project, 'node_modules', name);
  mkdirSync(dirname(link), { recursive: true });
  symlinkSync(source, link, 'junction');
}

/**
 * Puts the built packages in the `node_modules` of `project`, as an install would. They are copied,
 * since a link would find its peer dependencies in the repository and not in the project.
 */
export function copyPackagesInto(project) {
  rmSync(join(project, 'node_modules/@vernal'), { recursive: true, force: true });
  for (const { folder, manifest } of packages()) {
    if (!existsSync(join(folder, 'dist'))) {
      throw new Error(`${manifest.name} is not built. Run npm run build.`);
    }
    const copy = join(project, 'node_modules', manifest.name);
    for (const part of ['package.json', 'dist']) {
      cpSync(join(folder, part), join(copy, part), { recursive: true });
    }
    for (const name of Object.keys(manifest.dependencies ?? {})) {
      if (!name.startsWith('@vernal/')) linkDependency(copy, name, folder);
    }
  }
}
