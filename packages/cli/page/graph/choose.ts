import type { Link } from '../../src/graph/bean-graph.js';
import type { Bean } from '../../src/graph/description.js';
import { graph, holderOf, marksOf, problems, slowest } from '../model.js';

/** The part of the graph that is drawn. */
export interface View {
  readonly beans: readonly Bean[];
  readonly links: readonly Link[];
}

/** How many beans each step away from the centre may add, on each side. */
const BEANS_PER_STEP = 8;

export const wholeView: View = viewOf(graph.drawnBeans());

/** Beyond this, the whole is a tangle at any zoom, and slow to lay out. */
export const canDrawAll = wholeView.beans.length <= 150 && graph.links.length <= 400;

/** Beyond this, no name can be read while all are in sight. */
export const opensWhole = canDrawAll && wholeView.beans.length <= 50;

/** Where to look first: at a fault, or else at what took longest. */
export function firstCentre(): string | undefined {
  const fault = problems.find(({ severity }) => severity === 'error');
  return (fault && holderOf(fault)) ?? (slowest[0] ?? wholeView.beans[0])?.name;
}

/** What lies around a bean. Its size has a bound, even for a bean that all the others need. */
export function viewAround(centre: string, depth: number): View {
  const shown = new Set([centre]);
  const advance = (candidates: string[]): string[] => {
    const fresh = [...new Set(candidates)].filter((name) => !shown.has(name));
    const taken = fresh.sort((a, b) => interest(b) - interest(a)).slice(0, BEANS_PER_STEP);
    for (const name of taken) shown.add(name);
    return taken;
  };
  let [below, above] = [[centre], [centre]];
  for (let step = 0; step < depth; step++) {
    below = advance(below.flatMap((name) => graph.linksFrom(name).map(({ to }) => to)));
    above = advance(above.flatMap((name) => graph.linksTo(name).map(({ from }) => from)));
  }
  return viewOf([...shown].map((name) => graph.beans.get(name)!));
}

function viewOf(beans: readonly Bean[]): View {
  return { beans, links: graph.linksAmong(beans) };
}

function interest(name: string): number {
  const { error, critical, cycle } = marksOf(graph.beans.get(name)!);
  return error ? 3 : critical ? 2 : cycle ? 1 : 0;
}
