// Installs Vernal in empty projects, in every way that the manual gives, and uses it there.
// Arguments choose checks by a word of their names: `npm run installs -- umbrella`.
import { runChecks, selectByName } from '../support/checks.js';
import { pack } from '../support/projects.js';
import { repositoryChecks } from './repository.js';
import { tarballChecks } from './tarballs.js';

const chosen = selectByName([...repositoryChecks, ...tarballChecks], process.argv.slice(2));

await runChecks('installs', async (scratch) => {
  const tarballs = await pack(scratch);
  return chosen.map(({ name, check }) => [name, () => check({ scratch, tarballs })]);
});
