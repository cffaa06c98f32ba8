import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { cases } from '../suite/index.js';

const WORKER = fileURLToPath(new URL('../worker.js', import.meta.url));
const TIMEOUT = 180_000;

/** One job for each library in each chosen case, and for each figure that Vernal's is divided by. */
function planJobs({ chosen, only }) {
  const wanted = chosen.flatMap(({ name, libraries, figures }) => [
    ...libraries.map((library) => ({ case: name, library })),
    ...(only.includes('vernal') ? figures : [])
      .flatMap((figure) => figure.against)
      .map((against) => ({ case: name, library: 'vernal', ...against })),
  ]);
  return cases.flatMap((it) =>
    it.libraries
      .filter((library) => only.includes(library))
      .filter((library) => wanted.some((job) => job.case === it.name && job.library === library))
      .map((library) => ({ case: it, library, samples: [], hasFailed: false })),
  );
}

function runWorker(job, duration) {
  const args = [...job.case.flags, WORKER, job.case.name, job.library, `${duration}`];
  const { status, signal, error, stdout, stderr } = spawnSync(process.execPath, args, {
    encoding: 'utf8',
    timeout: TIMEOUT,
  });
  if (status === 0) {
    job.samples.push(JSON.parse(stdout));
    return;
  }
  job.hasFailed = true;
  const reason = error?.message ?? signal ?? `exit code ${status}`;
  console.error(`\n${job.library} failed in ${job.case.name} (${reason}):\n${stderr}`);
}

/**
 * Runs every job once a round, each time in a new process, so that a slow spell of the machine
 * falls on all libraries alike. Every other round goes backwards, so that none is always first.
 */
export function runRounds(options) {
  const jobs = planJobs(options);
  for (let round = 1; round <= options.rounds; round++) {
    process.stderr.write(`Round ${round} of ${options.rounds} `);
    for (const job of round % 2 === 1 ? jobs : jobs.toReversed()) {
      if (job.hasFailed || (job.case.once && round > 1)) continue;
      runWorker(job, options.duration);
      process.stderr.write('.');
    }
    process.stderr.write('\n');
  }
  return jobs;
}
