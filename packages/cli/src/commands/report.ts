import { runApplication } from '../application/run.js';
import type { Call } from '../call/parse.js';
import { count, duration } from '../graph/words.js';
import { gatherReport } from '../report/gather.js';
import { toHtml } from '../report/html.js';
import type { Report } from '../report/report.js';
import { showFailure, showTally } from '../terminal/problems.js';
import { stderr, stdout } from '../terminal/terminal.js';
import { visible } from '../terminal/visible.js';
import { writeOutput } from './output.js';

/** Starts and closes the application. If that fails, the report shows where, and is still written. */
export async function report(call: Call): Promise<number> {
  const { description, problems = [], failure } = await runApplication(call);
  if (failure) stderr.print(`${showFailure(failure, stderr)}\n`);
  if (!description) return 1;
  const gathered = gatherReport(call.entry, description, problems, failure);
  const output = call.output ?? 'vernal-report.html';
  await writeOutput(output, await toHtml(gathered));
  if (description.refreshed) stdout.print(summarize(gathered));
  if (problems.length > 0) {
    stdout.print(`The check found ${showTally(problems, stdout)} See the report.`);
  }
  stdout.print(`Wrote ${stdout.paint('bold', visible(output))}`);
  return failure ? 1 : 0;
}

function summarize({ description, startupTime, criticalPath }: Report): string {
  const made = description.beans.filter(({ timing }) => timing).length;
  const started = `Started ${count(made, 'bean')} in ${duration(startupTime)}.`;
  if (criticalPath.beans.length === 0) return started;
  const length = count(criticalPath.beans.length, 'bean');
  return `${started} The critical path has ${length} and takes ${duration(criticalPath.time)}.`;
}
