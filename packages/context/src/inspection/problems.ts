import type { Graph, Survey } from '@vernal/beans/internal';
import type { Generation } from '../refresh/generation.js';
import { CHECKS } from './checks/index.js';
import { NOT_CHECKED, problemOf, warning } from './problem.js';
import type { Rehearsal, Skipped } from './rehearsal.js';
import { surveyOf } from './survey.js';
import type { ValidationProblem } from './types.js';

/** The faults that a factory post-processor commonly mends, by adding what is missing. */
const MENDABLE = ['NO_SUCH_BEAN', 'NO_SUCH_PARENT', 'UNKNOWN_SCOPE', 'PLACEHOLDER_UNRESOLVED'];

/** All that is wrong or in doubt, errors first. */
export async function findProblems(
  generation: Generation,
  graph: Graph,
  rehearsal?: Rehearsal,
): Promise<ValidationProblem[]> {
  const early = (rehearsal?.faults ?? []).map((thrown) => problemOf(thrown));
  if (rehearsal?.isCutShort) return early;
  const skipped = rehearsal?.skipped ?? [];
  const survey = surveyOf(graph);
  const found = survey.findings.map((finding) => problemOfFinding(finding, skipped.length > 0));
  const nodes = graph.nodes().filter(({ record }) => record.container === graph.container);
  const problems = [early, withoutRepeats(found, early), skipped.map(notRun)];
  for (const check of CHECKS) problems.push(await check({ generation, graph, nodes }));
  problems.push(untold(survey));
  return (['error', 'warning'] as const).flatMap((wanted) =>
    problems.flat().filter(({ severity }) => severity === wanted),
  );
}

function problemOfFinding(
  finding: Survey['findings'][number],
  mayBeMended: boolean,
): ValidationProblem {
  const problem = problemOf(finding.error);
  const isMendable = mayBeMended && MENDABLE.includes(problem.code);
  const doubt =
    finding.doubt ?? (isMendable && 'A factory post-processor that was not run may yet mend this.');
  if (!doubt) return { ...problem, severity: finding.severity };
  return { ...problem, severity: 'warning', message: `${problem.message}\n  ${doubt}` };
}

/** A configurer checks every text, and so has met some faults before the beans were read. */
function withoutRepeats(
  found: ValidationProblem[],
  early: readonly ValidationProblem[],
): ValidationProblem[] {
  const idOf = ({ code, message }: ValidationProblem, beanName = ''): string =>
    [code, beanName, message.split('\n')[0]].join('\n');
  const known = new Set(early.map((problem) => idOf(problem, problem.beanName)));
  if (known.size === 0) return found;
  // The configurer names the bean, where the path may go on into its inner beans.
  return found.filter((it) => !it.path.toReversed().some((name) => known.delete(idOf(it, name))));
}

function notRun({ subject, beanName }: Skipped): ValidationProblem {
  const message = `${subject} was not run, so what it does to the definitions is not checked.`;
  return warning(NOT_CHECKED, message, beanName);
}

function untold(survey: Survey): ValidationProblem[] {
  return (['error', 'warning'] as const).flatMap((severity) => {
    const count = survey.untold[severity];
    const message = `There are ${count} more ${severity}s. Mend the others to see them.`;
    return count > 0 ? [{ severity, code: 'TOO_MANY_PROBLEMS', path: [], message }] : [];
  });
}
