import { duration } from '../src/graph/words.js';
import { byId, fill, html } from './dom.js';
import { graph, problems, report } from './model.js';

export function showHeader(): void {
  const { title, description, startupTime, failure } = report;
  const { beans, cycles, activeProfiles, refreshed } = description;
  document.title = `${title} · Vernal report`;
  fill(byId('title'), title);
  fill(
    byId('figures'),
    activeProfiles.length > 0 && figure('Profiles', activeProfiles.join(', ')),
    figure('Beans', beans.length),
    figure('Dependencies', graph.links.length),
    figure('Cycles', cycles.length),
    figure('Proxies', beans.filter(({ proxies }) => proxies.length > 0).length),
    figure('Problems', problems.length),
    refreshed && figure('Start-up', duration(startupTime)),
  );
  if (!failure) return;
  const [reason] = failure.problem.message.split('\n');
  fill(byId('failure'), html('strong', '', failure.summary), ` ${reason}`).hidden = false;
}

function figure(label: string, value: string | number): HTMLElement {
  return html('div', '', html('dt', '', label), html('dd', '', value.toLocaleString('en')));
}
