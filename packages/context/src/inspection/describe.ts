import {
  asAopProxy,
  callbacksOf,
  hasRole,
  restrained,
  type AdviceInspection,
  type BeanNode,
  type Graph,
} from '@vernal/beans/internal';
import { keyName, prototypeOf } from '@vernal/core/internal';
import type { Generation } from '../refresh/generation.js';
import { classOfNode, peek } from './bean-class.js';
import { describeEdges } from './edges.js';
import { describeEvents } from './events.js';
import { plainSource } from './problem.js';
import { adviceIn, surveyOf } from './survey.js';
import type { BeanDescription, BeanNote, BeanTiming, ContextDescription } from './types.js';

interface Setting {
  readonly generation: Generation;
  readonly names: ReadonlyMap<BeanNode, string>;
  readonly aliases: ReadonlyMap<string, string[]>;
  readonly aop: AdviceInspection | undefined;
  /** When the refresh began. */
  readonly origin: number;
}

/** Only names are taken from the definitions, so that no configuration value can get in. */
export function describeGeneration(
  generation: Generation,
  graph: Graph,
  refreshed: boolean,
): ContextDescription {
  const { container, environment, steps } = generation;
  const nodes = graph.nodes();
  const names = uniqueNames(nodes, graph);
  const namesOf = (some: Iterable<BeanNode>): string[] => Array.from(some, (it) => names.get(it)!);
  const origin = steps[0]?.startedAt ?? 0;
  const beans = restrained(container, () => {
    const aop = adviceIn(generation);
    const setting = { generation, names, aliases: aliasesByBean(generation), aop, origin };
    return nodes.map((node) => describeBean(node, setting));
  });
  const cycles = nodes.length > 0 ? surveyOf(graph).cycles.values() : [];
  const events = describeEvents(generation, names);
  return {
    refreshed,
    activeProfiles: [...environment.activeProfiles],
    beans,
    edges: describeEdges(graph, names),
    cycles: Array.from(cycles, ({ beans, lenders, refused }) => ({
      beans: namesOf(beans),
      resolved: refused.size === 0,
      earlyReferences: namesOf(lenders),
    })),
    ...(events.length > 0 && { events }),
    excluded: container.registry.excluded.map(({ name, reason }) => ({ name, reason })),
    steps: steps.map((step) => ({ ...step, startedAt: step.startedAt - origin })),
  };
}

/** An inner bean, or an ancestor's, may have the name of one of the context's own. */
export function uniqueNames(
  nodes: readonly BeanNode[],
  { container }: Graph,
): Map<BeanNode, string> {
  const uses = new Map<string, number>();
  const isTaken = (name: string): boolean => uses.has(name) || !!container.registry.get(name);
  return new Map(
    nodes.map((node) => {
      if (container.registry.get(node.name) === node.record) return [node, node.name];
      let [name, count] = [node.name, uses.get(node.name) ?? 0];
      while (isTaken(name)) name = `${node.name}#${++count}`;
      uses.set(name, 0).set(node.name, count);
      return [node, name];
    }),
  );
}

function aliasesByBean({ container: { registry } }: Generation): Map<string, string[]> {
  const aliases = new Map<string, string[]>();
  for (const [alias] of registry.aliases.entries()) {
    const name = registry.beanName(alias);
    aliases.set(name, [...(aliases.get(name) ?? []), alias]);
  }
  return aliases;
}

function describeBean(node: BeanNode, setting: Setting): BeanDescription {
  const { record, plan, owner, gives } = node;
  const { generation, names, aliases, aop } = setting;
  const {
    source,
    provides = [],
    lazy,
    primary,
    abstract,
  } = record.isForeign ? (record.definition ?? {}) : plan.definition;
  const isOurs = record.container === generation.container;
  const isListed = isOurs && !owner;
  const advice = isListed && !abstract ? adviceOf(node, aop) : [];
  const isAdvised = advice.length > 0 || peek(record.instance, asAopProxy)?.isOpaque === false;
  const notes = isListed && !abstract ? notesOn(node, generation) : [];
  const timing = isOurs && timingOf(node, setting);
  return {
    name: names.get(node)!,
    aliases: (isListed && aliases.get(node.name)) || [],
    ...(gives && { type: keyName(gives) }),
    provides: provides.filter((key) => key !== gives).map(keyName),
    scope: plan.scope,
    origin: isOurs ? originOf(node) : 'parent',
    ...(source && { source: plainSource(source) }),
    ...(owner && { owner: names.get(owner)! }),
    lazy: lazy === true,
    primary: primary === true,
    abstract: abstract === true,
    factoryBean: node.isFactory,
    infrastructure: isInfrastructure(node, generation),
    proxies: [
      ...(node.hasScopedProxy ? (['scoped'] as const) : []),
      ...(isAdvised ? (['aop'] as const) : []),
    ],
    advice,
    ...(notes.length > 0 && { notes }),
    ...(timing && { timing }),
  };
}

/** With no aspect or advisor, a bean can still be a proxy that the application made itself. */
function adviceOf(
  { name, record }: BeanNode,
  aop: AdviceInspection | undefined,
): BeanDescription['advice'] {
  if (aop) return aop.adviceOf(name);
  const bean = record.isFactory ? record.extras.factoryState?.product : record.instance;
  return peek(bean, asAopProxy)?.listAdvice() ?? [];
}

function notesOn(node: BeanNode, { inspectors }: Generation): BeanNote[] {
  const type = inspectors.size > 0 && classOfNode(node);
  if (!type) return [];
  return [...inspectors]
    .flatMap((inspector) => inspector.describeBean?.(type, node.name) ?? [])
    .map(({ kind, method, text }) => ({
      kind: String(kind),
      ...(method !== undefined && { method: String(method) }),
      text: String(text),
    }));
}

function originOf({ record, plan: { definition } }: BeanNode): BeanDescription['origin'] {
  if (record.isForeign) return record.definition ? 'override' : 'instance';
  if (definition.supplied) return 'supplied';
  return definition.factory ? 'factory' : definition.factoryMethod ? 'factoryMethod' : 'class';
}

function isInfrastructure(node: BeanNode, generation: Generation): boolean {
  const { record, plan, builds, owner } = node;
  const { environment } = generation;
  const isProcessor =
    typeof builds === 'function' && hasRole(callbacksOf(prototypeOf(builds)), 'processor');
  return (
    plan.definition.role === 'infrastructure' ||
    Boolean(isProcessor) ||
    record.instance === environment ||
    record.instance === environment.conversionService ||
    (owner !== undefined && isInfrastructure(owner, generation))
  );
}

function timingOf({ history }: BeanNode, { origin, generation }: Setting): BeanTiming | undefined {
  const { startedAt, ownTime, totalTime } = history;
  // What a rehearsal has made says nothing of the start-up.
  if (startedAt === undefined || generation.steps.length === 0) return undefined;
  return { startedAt: startedAt - origin, ownTime: ownTime!, totalTime: totalTime! };
}
