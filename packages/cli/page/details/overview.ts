import type { Event } from '../../src/graph/description.js';
import { nameOfEvent } from '../../src/graph/events.js';
import { duration } from '../../src/graph/words.js';
import { html, type Child } from '../dom.js';
import { graph, holderOf, problems, report, slowest } from '../model.js';
import { methodOf, noteSections } from './notes.js';
import { beanLink, beanLinks, problemCard, remarked, section } from './parts.js';

/** What is worth a look in the whole application. */
export function overview(): Child[] {
  const { beans, cycles, events = [], excluded } = report.description;
  return [
    html('h2', '', 'Overview'),
    html('p', 'subtitle', 'Click a bean for its details.'),
    section('Problems', problems, (problem) => problemCard(problem, holderOf(problem))),
    ...noteSections(beans, { withBeans: true }),
    section('Events', events, withListeners),
    section('Critical path', report.criticalPath.beans, withOwnTime),
    section('Slowest beans', slowest.slice(0, 5), ({ name }) => withOwnTime(name)),
    section('Cycles', cycles, ({ beans, resolved }) =>
      remarked(beanLinks(beans), resolved ? 'resolved' : 'unresolved'),
    ),
    section('Left out', excluded, ({ name, reason }) => remarked(html('span', '', name), reason)),
  ];
}

function withListeners(event: Event): HTMLElement {
  const lines = event.listeners.map(({ beanName, method }) =>
    remarked(methodOf(beanName, method), beanName === undefined ? 'added in code' : ''),
  );
  return html('div', 'advised', html('code', '', nameOfEvent(event)), ...lines);
}

function withOwnTime(name: string): HTMLElement {
  return remarked(beanLink(name), duration(graph.beans.get(name)!.timing!.ownTime));
}
