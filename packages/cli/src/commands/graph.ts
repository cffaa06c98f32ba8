import { runApplication } from '../application/run.js';
import type { Call } from '../call/parse.js';
import type { Description } from '../graph/description.js';
import { toDot } from '../graph/dot.js';
import { draw } from '../graph/drawing.js';
import { findBean, focusOn } from '../graph/focus.js';
import { toMermaid } from '../graph/mermaid.js';
import { toSvg } from '../graph/svg.js';
import { showFailure, showProblem, showTally } from '../terminal/problems.js';
import { stderr, stdout } from '../terminal/terminal.js';
import { visibleJson } from '../terminal/visible.js';
import { writeOutput } from './output.js';

/** Prints what a refresh would make. Faulty wiring is drawn as far as it goes. */
export async function graph(call: Call): Promise<number> {
  const { description, problems = [], failure } = await runApplication(call);
  if (failure) {
    stderr.print(showFailure(failure, stderr));
    return 1;
  }
  const errors = problems.filter(({ severity }) => severity === 'error');
  if (errors.length > 0 && description!.beans.length === 0) {
    stderr.print(errors.map((error) => showProblem(error, stderr)).join('\n\n'));
    return 1;
  }
  if (errors.length > 0) {
    stderr.print(`${showTally(errors, stderr)} The graph may be incomplete: run 'vernal check'.`);
  }
  const text = await render(description!, call);
  if (call.output === undefined) stdout.print(text);
  else await writeOutput(call.output, `${text}\n`);
  return 0;
}

/** The description in the call's format, narrowed to its focus. */
export async function render(
  whole: Description,
  call: Pick<Call, 'format' | 'focus' | 'depth'>,
): Promise<string> {
  const focus = call.focus === undefined ? undefined : await findBean(whole, call.focus);
  const description = focus === undefined ? whole : focusOn(whole, focus, call.depth);
  if (call.format === 'json') return visibleJson(description);
  const drawing = draw(description, focus);
  if (call.format === 'svg') return toSvg(drawing);
  return call.format === 'dot' ? toDot(drawing) : toMermaid(drawing);
}
