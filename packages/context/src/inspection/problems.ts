import { BeansError, type SourceLocation } from '@vernal/beans';
import {
  NOT_CHECKED,
  restrained,
  showThrown,
  type BeanNode,
  type Finding,
  type Graph,
  type Survey,
} from '@vernal/beans/internal';
import { VernalError, type Class } from '@vernal/core';
import { hasMethod } from '@vernal/core/internal';
import { unregisteredAspects } from '../annotations/index.js';
import { listenerMethodsOf } from '../events/event-listener.js';
import type { Generation } from '../refresh/generation.js';
import type { Rehearsal, Skipped } from './rehearsal.js';
import { adviceIn, surveyOf } from './survey.js';
import type { ValidationProblem } from './types.js';

/** The faults that a factory post-processor commonly mends, by adding what is missing. */
const MENDABLE = ['NO_SUCH_BEAN', 'NO_SUCH_PARENT', 'UNKNOWN_SCOPE', 'PLACEHOLDER_UNRESOLVED'];

/** The hooks by which a bean post-processor changes what other beans need. */
const WIRING_HOOKS = [
  'predictBeanType',
  'postProcessBeforeInstantiation',
  'determineCandidateConstructors',
  'determineLookupMethods',
  'determineMembers',
  'postProcessProperties',
];

/** All that is wrong or in doubt, errors first. */
export function findProblems(
  generation: Generation,
  graph: Graph,
  rehearsal?: Rehearsal,
): ValidationProblem[] {
  const early = (rehearsal?.faults ?? []).map((thrown) => problemOf(thrown));
  if (rehearsal?.isCutShort) return early;
  const skipped = rehearsal?.skipped ?? [];
  const survey = surveyOf(graph);
  const found = survey.findings.map((finding) => problemOfFinding(finding, skipped.length > 0));
  const nodes = graph.nodes().filter(({ record }) => record.container === graph.container);
  const problems = [
    ...early,
    ...withoutRepeats(found, early),
    ...restrained(graph.container, () => adviceProblems(generation)),
    ...restrained(graph.container, () => unregisteredAspects(generation.beanFactory)).map(
      unregisteredAspect,
    ),
    ...nodes.flatMap((node) => listenerProblems(node, generation)),
    ...skipped.map(notRun),
    ...nodes.flatMap(unmadeProcessor),
    ...untold(survey),
  ];
  return (['error', 'warning'] as const).flatMap((wanted) =>
    problems.filter(({ severity }) => severity === wanted),
  );
}

function problemOf(thrown: unknown, owner?: string): ValidationProblem {
  const error = thrown instanceof BeansError ? thrown : undefined;
  const beanName = error?.beanName ?? owner;
  const { injectionPoint, source, path = [] } = error ?? {};
  return {
    severity: 'error',
    code: thrown instanceof VernalError ? thrown.code : 'REFRESH_FAILED',
    ...(beanName !== undefined && { beanName }),
    path: path.length > 0 || beanName === undefined ? path : [beanName],
    message: showThrown(thrown),
    ...(injectionPoint !== undefined && { injectionPoint }),
    ...(source && { source: plainSource(source) }),
  };
}

/** A copy without the parts that are absent, so that it survives JSON unchanged. */
export function plainSource(source: SourceLocation): SourceLocation {
  return JSON.parse(JSON.stringify(source)) as SourceLocation;
}

function problemOfFinding(finding: Finding, mayBeMended: boolean): ValidationProblem {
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

function unregisteredAspect(message: string): ValidationProblem {
  return { severity: 'warning', code: 'UNREGISTERED_ASPECT', path: [], message };
}

function adviceProblems(generation: Generation): ValidationProblem[] {
  const { container } = generation;
  return (adviceIn(generation)?.problems() ?? []).map(({ severity, code, beanName, message }) => {
    const source = container.find(beanName)?.record.definition?.source;
    const place = source && { source: plainSource(source) };
    return { severity, code, beanName, path: [beanName], message, ...place };
  });
}

function listenerProblems(node: BeanNode, { settings }: Generation): ValidationProblem[] {
  if (typeof node.builds !== 'function' || node.plan.definition.abstract) return [];
  try {
    listenerMethodsOf(node.builds as Class, settings.expressionLimits);
    return [];
  } catch (thrown) {
    return [problemOf(thrown, node.name)];
  }
}

function notRun({ subject, beanName }: Skipped): ValidationProblem {
  const message = `${subject} was not run, so what it does to the definitions is not checked.`;
  return notChecked(message, beanName);
}

function unmadeProcessor({ name, builds, record }: BeanNode): ValidationProblem[] {
  const prototype = (builds as Class | undefined)?.prototype;
  const hook = !record.exists && WIRING_HOOKS.find((it) => hasMethod(prototype, it));
  if (!hook) return [];
  const message = `The post-processor '${name}' was not made, so what its ${hook}() does is not checked.`;
  return [notChecked(message, name)];
}

function notChecked(message: string, beanName: string | undefined): ValidationProblem {
  const place = beanName === undefined ? { path: [] } : { beanName, path: [beanName] };
  return { severity: 'warning', code: NOT_CHECKED, ...place, message };
}

function untold(survey: Survey): ValidationProblem[] {
  return (['error', 'warning'] as const).flatMap((severity) => {
    const count = survey.untold[severity];
    const message = `There are ${count} more ${severity}s. Mend the others to see them.`;
    return count > 0 ? [{ severity, code: 'TOO_MANY_PROBLEMS', path: [], message }] : [];
  });
}
