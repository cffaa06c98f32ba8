import { BeanGraph, groupBy, type Link } from '../src/graph/bean-graph.js';
import type { Bean, Problem } from '../src/graph/description.js';
import type { Report } from '../src/report/report.js';
import { byId } from './dom.js';

export const report: Report = JSON.parse(byId('data').textContent);
export const graph = new BeanGraph(report.description);

/** Those of the check and of the start. A fault that both found is listed once. */
export const problems: readonly Problem[] = report.failure
  ? [report.failure.problem, ...report.problems.filter((it) => !repeatsFailure(it))]
  : report.problems;

const problemsByBean = groupBy(problems, holderOf);
const criticalPlaces = new Map(report.criticalPath.beans.map((name, place) => [name, place]));

function repeatsFailure({ code, beanName }: Problem): boolean {
  return code === report.failure?.problem.code && beanName === report.failure.problem.beanName;
}

/** The bean to pin a problem on: for one that is missing, the bean that asked for it. */
export function holderOf({ beanName, path }: Problem): string | undefined {
  return [...path, beanName].findLast((name) => name !== undefined && graph.beans.has(name));
}

export function problemsOf(name: string): readonly Problem[] {
  return problemsByBean.get(name) ?? [];
}

/** What sets a bean apart. Each is a class name in the style sheet. */
export type Marks = Record<'critical' | 'cycle' | 'proxy' | 'error' | 'warning', boolean>;

export function marksOf({ name, proxies }: Bean): Marks {
  const hasError = problemsOf(name).some(({ severity }) => severity === 'error');
  return {
    critical: criticalPlaces.has(name),
    cycle: graph.cycleOf(name) !== undefined,
    proxy: proxies.length > 0,
    error: hasError,
    warning: !hasError && problemsOf(name).length > 0,
  };
}

export function isCritical({ from, to }: Link): boolean {
  return criticalPlaces.has(from) && criticalPlaces.get(from)! + 1 === criticalPlaces.get(to);
}

/** The beans that were made, with the greatest own time first. */
export const slowest: readonly Bean[] = report.description.beans
  .filter(({ timing }) => timing)
  .sort((a, b) => b.timing!.ownTime - a.timing!.ownTime);
