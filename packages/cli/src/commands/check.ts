import { runApplication } from '../application/run.js';
import type { Call } from '../call/parse.js';
import { showProblem, showTally } from '../terminal/problems.js';
import { stdout } from '../terminal/terminal.js';
import { visibleJson } from '../terminal/visible.js';

/** Prints what `validate()` finds. An entry that cannot be loaded is one more problem. */
export async function check(call: Call): Promise<number> {
  const { problems: found = [], failure } = await runApplication(call);
  const problems = failure ? [...found, failure.problem] : found;
  const errorsLast = problems.toSorted((a, b) => b.severity.localeCompare(a.severity));
  stdout.print(
    call.format === 'json'
      ? visibleJson(problems)
      : [...errorsLast.map((it) => showProblem(it, stdout)), showTally(problems, stdout)].join(
          '\n\n',
        ),
  );
  return problems.some(({ severity }) => severity === 'error') ? 1 : 0;
}
