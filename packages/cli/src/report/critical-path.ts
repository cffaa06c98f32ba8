import type { BeanGraph } from '../graph/bean-graph.js';
import type { Bean } from '../graph/description.js';

/** The chain of dependencies whose own times add up to most. No concurrency can start it faster. */
export interface CriticalPath {
  /** Each needs the next. */
  readonly beans: readonly string[];
  readonly time: number;
}

interface Chain {
  readonly name: string;
  readonly time: number;
  readonly rest: Chain | undefined;
}

export function findCriticalPath(graph: BeanGraph): CriticalPath {
  const chains = new Map<string, Chain>();
  for (const { name, timing } of inOrderOfCompletion(graph)) {
    // What has no chain yet closes a cycle, and was not waited for.
    const rest = longest(awaitedBy(graph, name).flatMap((it) => chains.get(it.name) ?? []));
    chains.set(name, { name, time: timing!.ownTime + (rest?.time ?? 0), rest });
  }
  const critical = longest([...chains.values()].reverse());
  const beans = [];
  for (let link = critical; link; link = link.rest) beans.push(link.name);
  return { beans, time: critical?.time ?? 0 };
}

/** Retraces creation depth first, on a stack of its own since a chain may be of any length. */
function* inOrderOfCompletion(graph: BeanGraph): Generator<Bean> {
  const made = [...graph.beans.values()].filter(({ timing }) => timing);
  const stack = made.sort(latestFirst).map((bean) => ({ bean, isDone: false }));
  const begun = new Set<Bean>();
  for (let top = stack.pop(); top; top = stack.pop()) {
    const { bean, isDone } = top;
    if (isDone) yield bean;
    if (begun.has(bean)) continue;
    begun.add(bean);
    stack.push({ bean, isDone: true });
    for (const next of awaitedBy(graph, bean.name).sort(latestFirst)) {
      stack.push({ bean: next, isDone: false });
    }
  }
}

function awaitedBy(graph: BeanGraph, name: string): Bean[] {
  const needed = graph.linksFrom(name).filter((link) => !link.isDeferred);
  return needed.map(({ to }) => graph.beans.get(to)!).filter(({ timing }) => timing);
}

function latestFirst(a: Bean, b: Bean): number {
  return b.timing!.startedAt - a.timing!.startedAt;
}

function longest(chains: Chain[]): Chain | undefined {
  return chains.reduce<Chain | undefined>((a, b) => (a && a.time >= b.time ? a : b), undefined);
}
