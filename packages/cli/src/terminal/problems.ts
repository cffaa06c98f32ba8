import type { Failure } from '../application/findings.js';
import type { Problem } from '../graph/description.js';
import { count } from '../graph/words.js';
import type { Terminal } from './terminal.js';
import { visible, visibleLines } from './visible.js';

/** A heading, and the message indented below it, so that no line of it can pass for a heading. */
export function showProblem(problem: Problem, terminal: Terminal): string {
  const { severity, code, beanName, path } = problem;
  const heading = [
    terminal.paint(severity === 'error' ? 'red' : 'yellow', severity),
    terminal.paint('dim', visible(code)),
    ...(beanName === undefined ? [] : [terminal.paint('bold', visible(beanName))]),
  ];
  // A line break in a name is not one of the message's own.
  const message = [beanName ?? '', ...path]
    .filter((name) => name.includes('\n'))
    .reduce((text, name) => text.replaceAll(name, () => visible(name)), problem.message);
  return `${heading.join('  ')}\n${visibleLines(message).replace(/^/gm, '  ')}`;
}

/** Says how far the application got, and why no further. */
export function showFailure({ summary, problem }: Failure, terminal: Terminal): string {
  return `${terminal.paint('bold', visible(summary))}\n\n${showProblem(problem, terminal)}`;
}

/** Such as `2 errors and 1 warning.` */
export function showTally(problems: readonly Problem[], terminal: Terminal): string {
  const errors = problems.filter(({ severity }) => severity === 'error').length;
  const warnings = problems.length - errors;
  if (problems.length === 0) return terminal.paint('green', 'No problems found.');
  const parts = [errors && count(errors, 'error'), warnings && count(warnings, 'warning')];
  return terminal.paint(errors > 0 ? 'red' : 'yellow', `${parts.filter(Boolean).join(' and ')}.`);
}
