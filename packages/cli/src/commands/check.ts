import { runApplication } from '../application/run.js';
import type { Call } from '../call/parse.js';
import type { Problem } from '../graph/description.js';
import { showProblem, showTally } from '../terminal/problems.js';
import { stdout } from '../terminal/terminal.js';
import { visibleJson } from '../terminal/visible.js';

/** Prints what `validate()` finds. An entry that cannot be loaded is one more problem. */
export async function check(call: Call): Promise<number> {
  const { problems: found = [], failure } = await runApplication(call);
  const problems = failure ? [...found, failure.problem] : found;
  stdout.print(call.format === 'json' ? visibleJson(problems) : toText(problems, call));
  return problems.some(({ severity }) => call.strict || severity === 'error') ? 1 : 0;
}

function toText(problems: readonly Problem[], { isXml, classes }: Call): string {
  // The errors come last, where a terminal leaves them in sight.
  const sorted = problems.toSorted((a, b) => b.severity.localeCompare(a.severity));
  const paragraphs = [...sorted.map((it) => showProblem(it, stdout)), showTally(problems, stdout)];
  if (isXml && !classes && problems.some(({ code }) => code === 'CLASS_NOT_FOUND')) {
    paragraphs.push("Give the file's class names with --classes <module>.");
  }
  return paragraphs.join('\n\n');
}
