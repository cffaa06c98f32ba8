import type { Bean } from '../src/graph/description.js';
import { count } from '../src/graph/words.js';
import { byId, fill, html } from './dom.js';
import { graph, marksOf, type Marks } from './model.js';
import { followSelectionIn, select, selecting } from './selection.js';

/** Is told which beans match, or `undefined` while nothing is searched for. */
export type Highlight = (names: ReadonlySet<string> | undefined) => void;

type Filter = (marks: Marks) => boolean;

const FILTERS: Record<string, Filter> = {
  Cycles: ({ cycle }) => cycle,
  Proxies: ({ proxy }) => proxy,
  Critical: ({ critical }) => critical,
  Problems: ({ error, warning }) => error || warning,
};

const { compare } = new Intl.Collator('en', { numeric: true });
const search = byId<HTMLInputElement>('search');
const entries = [...graph.beans.values()].sort((a, b) => compare(a.name, b.name)).map(entryOf);

export function showBeanList(highlight: Highlight): void {
  let filter: Filter | undefined;
  let matches = entries;

  function update(): void {
    const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    matches = entries.filter(
      ({ text, marks }) => words.every((word) => text.includes(word)) && (filter?.(marks) ?? true),
    );
    const names = new Set(matches.map(({ name }) => name));
    for (const { name, row } of entries) row.hidden = !names.has(name);
    const isNarrowed = words.length > 0 || filter !== undefined;
    const share = isNarrowed ? `${matches.length.toLocaleString('en')} of ` : '';
    fill(byId('matches'), share + count(entries.length, 'bean'));
    highlight(isNarrowed ? names : undefined);
  }

  showFilters((chosen) => {
    filter = chosen;
    update();
  });
  search.addEventListener('input', update);
  search.addEventListener('keydown', ({ key }) => {
    const best = matches.find(({ name }) => name === search.value) ?? matches[0];
    if (key === 'Enter' && best) select(best.name);
  });
  addEventListener('keydown', handleShortcut);
  fill(byId('beans'), ...entries.map(({ row }) => row));
  followSelectionIn(new Map(entries.map(({ name, row }) => [name, row])));
  update();
}

function entryOf(bean: Bean): { name: string; text: string; marks: Marks; row: HTMLElement } {
  const { name, aliases, type = '', provides, scope, notes = [] } = bean;
  const marks = marksOf(bean);
  const dots = (['error', 'warning', 'cycle', 'proxy'] as const)
    .filter((mark) => marks[mark])
    .map((mark) => Object.assign(html('i', `dot ${mark}`), { title: mark }));
  const row = selecting(name, html('button', 'row', html('span', 'name', name), ...dots));
  const text = [name, ...aliases, type, ...provides, scope, ...notes.map(({ kind }) => kind)]
    .join('\n')
    .toLowerCase();
  return { name, text, marks, row };
}

/** At most one is on. One that no bean passes is not offered. */
function showFilters(choose: (filter: Filter | undefined) => void): void {
  const offered = Object.entries(FILTERS).filter(([, it]) =>
    entries.some(({ marks }) => it(marks)),
  );
  const buttons = offered.map(([label, filter]) => {
    const button = Object.assign(html('button', '', label), { ariaPressed: 'false' });
    button.addEventListener('click', () => {
      const turnsOn = button.ariaPressed === 'false';
      for (const other of buttons) other.ariaPressed = String(turnsOn && other === button);
      choose(turnsOn ? filter : undefined);
    });
    return button;
  });
  fill(byId('filters'), ...buttons);
}

function handleShortcut(event: KeyboardEvent): void {
  if (event.target === search) return;
  if (event.key === 'Escape') select(undefined);
  if (event.key !== '/') return;
  event.preventDefault();
  search.focus();
  search.select();
}
