// Changesets moves the packages' versions, but knows neither the root package nor the lockfile.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packages, readJson, root } from '../support/workspace.js';

function update(file, change) {
  const content = readJson(root, file);
  change(content);
  writeFileSync(join(root, file), `${JSON.stringify(content, null, 2)}\n`);
}

// The packages are a `fixed` group, so any one of them has the version of all.
const { version } = packages()[0].manifest;

update('package.json', (manifest) => (manifest.version = version));
// Only the workspaces' own entries change, which takes no registry.
update('package-lock.json', (lock) => {
  lock.version = version;
  for (const [folder, locked] of Object.entries(lock.packages)) {
    if (folder.includes('node_modules/')) continue;
    const manifest = readJson(root, folder, 'package.json');
    locked.version = manifest.version;
    for (const field of ['dependencies', 'devDependencies']) {
      for (const name in locked[field]) locked[field][name] = manifest[field][name];
    }
  }
});
