// Measures the packages as they are built. `npm run bench` builds them first.

import { provideCompileCache } from './harness/compile-cache.js';
import { installPeers } from './harness/install.js';
import { readOptions } from './harness/options.js';
import { describeRun, writePage } from './harness/page.js';
import { providePostgres } from './harness/postgres.js';
import { report } from './harness/report.js';
import { runRounds } from './harness/rounds.js';

const options = readOptions(process.argv.slice(2));
installPeers();
const chosen = await providePostgres(await provideCompileCache(options.chosen));
const jobs = runRounds({ ...options, chosen });
const texts = new Map([...report(jobs), ['run', describeRun(options)]]);
for (const [name, text] of texts) console.log(`\n## ${name}\n\n${text}`);

// A miss is a finding. Only a worker that crashed or gave a wrong result fails the run.
if (jobs.some((job) => job.hasFailed)) {
  console.error(`\nSome workers failed${options.write ? ', so the page is unchanged' : ''}.`);
  process.exitCode = 1;
} else if (options.write) {
  writePage(texts);
}
