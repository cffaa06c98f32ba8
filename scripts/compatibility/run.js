// Holds the built packages to each release: its API, the samples of its manual, and its examples.
// Arguments choose checks by a word of their names: `npm run compatibility -- api`.
import { runChecks, selectByName } from '../support/checks.js';
import { copyPackagesInto } from '../support/copy-packages.js';
import { createProject } from '../support/projects.js';
import { findApiFaults } from './api/faults.js';
import { runExamples } from './examples.js';
import { readRelease } from './release.js';
import { RELEASES } from './releases.js';
import { findSampleFaults } from './samples.js';

function expectNone(faults) {
  if (faults.length === 0) return;
  const advice =
    'If a difference is intended, give its reason in scripts/compatibility/exceptions.js.';
  throw new Error([...faults, advice].join('\n'));
}

const CHECKS = {
  'the API is still there': (release, project) => expectNone(findApiFaults(release, project)),
  'the samples still hold': async (release) => expectNone(await findSampleFaults(release)),
  'the examples still build and pass': runExamples,
};

function checksOf(listed) {
  const release = readRelease(listed);
  return Object.entries(CHECKS).map(([title, check]) => ({
    name: `${listed.version}: ${title}`,
    check: (project) => check(release, project),
  }));
}

let checks;
try {
  checks = selectByName(RELEASES.flatMap(checksOf), process.argv.slice(2));
} catch (error) {
  console.error(error.message);
  process.exit(1);
}

await runChecks('compatibility', (scratch) =>
  checks.map(({ name, check }) => [
    name,
    () => {
      const project = createProject(scratch, name.replace(/\W+/g, '-'));
      copyPackagesInto(project);
      return check(project);
    },
  ]),
);
