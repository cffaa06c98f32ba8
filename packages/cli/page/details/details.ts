import type { Link } from '../../src/graph/bean-graph.js';
import { isDeferred, type Bean } from '../../src/graph/description.js';
import { eventsHeardBy } from '../../src/graph/events.js';
import { duration } from '../../src/graph/words.js';
import { byId, fill, html, type Child } from '../dom.js';
import { graph, marksOf, problemsOf, report } from '../model.js';
import { followSelection, select } from '../selection.js';
import { noteSections } from './notes.js';
import { overview } from './overview.js';
import { beanLink, beanLinks, problemCard, remarked, section } from './parts.js';

const ORIGINS: Record<Bean['origin'], string> = {
  class: 'its constructor',
  factory: 'a factory',
  factoryMethod: 'a factory method',
  instance: 'registerSingleton()',
  override: 'override()',
  supplied: 'whoever opens the scope',
  parent: 'a parent context',
};

export function showDetails(): void {
  followSelection((name) => {
    const content = name === undefined ? overview() : detailsOf(graph.beans.get(name)!);
    fill(byId('details'), ...content).scrollTop = 0;
  });
}

function detailsOf(bean: Bean): Child[] {
  const { name, type, advice } = bean;
  const close = Object.assign(html('button', 'close', '×'), { ariaLabel: 'Back to the overview' });
  close.addEventListener('click', () => select(undefined));
  return [
    close,
    html('h2', '', name),
    type && html('p', 'subtitle', type),
    html('div', 'tags', ...tagsOf(bean)),
    html('dl', '', ...factsOf(bean)),
    section('Problems', problemsOf(name), (problem) => problemCard(problem)),
    ...noteSections([bean], { withBeans: false }),
    section('Listens for', eventsHeardBy(report.description, [bean]), ({ name, listeners }) =>
      remarked(html('span', '', name), listeners[0]!.methods.map((it) => `${it}()`).join(', ')),
    ),
    section('Needs', graph.linksFrom(name), (link) => remarked(beanLink(link.to), how(link))),
    section('Needed by', graph.linksTo(name), (link) => remarked(beanLink(link.from), how(link))),
    section('Advised methods', advice, adviceOn),
  ];
}

function tagsOf(bean: Bean): Child[] {
  const { cycle, critical } = marksOf(bean);
  const flags = ['lazy', 'primary', 'abstract', 'factoryBean', 'infrastructure'] as const;
  const isResolved = graph.cycleOf(bean.name)?.resolved;
  return [
    html('span', 'tag', bean.scope),
    ...flags.map((flag) => bean[flag] && html('span', 'tag', flag)),
    ...bean.proxies.map((it) => html('span', 'tag proxy', `${it === 'aop' ? 'AOP' : it} proxy`)),
    cycle && html('span', 'tag cycle', isResolved ? 'cycle' : 'unresolved cycle'),
    critical && html('span', 'tag critical', 'critical path'),
  ];
}

function factsOf({ name, aliases, provides, origin, source, owner, timing }: Bean): Child[] {
  const cycle = graph.cycleOf(name);
  const others = cycle?.beans.filter((it) => it !== name) ?? [];
  const facts: Record<string, Child> = {
    Aliases: aliases.join(', '),
    Provides: provides.join(', '),
    'Comes from': ORIGINS[origin],
    'Defined in': source && [source.file, source.line].filter(Boolean).join(':'),
    'Inner bean of': owner && beanLink(owner),
    'In a cycle with': cycle && (others.length > 0 ? beanLinks(others) : 'itself'),
    'Handed out early': !!cycle?.earlyReferences.length && beanLinks(cycle.earlyReferences),
    'Started at': timing && duration(timing.startedAt),
    'Own time': timing && duration(timing.ownTime),
    'Total time': timing && duration(timing.totalTime),
  };
  return Object.entries(facts).flatMap(([label, fact]) =>
    fact ? [html('dt', '', label), html('dd', '', fact)] : [],
  );
}

function how({ edges }: Link): string {
  const ways = edges.map((edge) => {
    const { injectionPoint, kind } = edge;
    return injectionPoint && isDeferred(edge)
      ? `${injectionPoint}, ${kind}`
      : (injectionPoint ?? kind);
  });
  return [...new Set(ways)].join('; ');
}

function adviceOn({ method, advice }: Bean['advice'][number]): HTMLElement {
  const lines = advice.map(({ kind, beanName, method: adviceMethod, pointcut = '' }) => {
    const advisor = beanName === undefined ? 'an advisor' : beanLink(beanName);
    const line = remarked(html('span', '', advisor, adviceMethod && `.${adviceMethod}`), kind);
    return Object.assign(line, { title: pointcut });
  });
  return html('div', 'advised', html('code', '', `${method}()`), ...lines);
}
