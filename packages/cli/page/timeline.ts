import type { Bean } from '../src/graph/description.js';
import { count, duration } from '../src/graph/words.js';
import { byId, classes, fill, html, type Child } from './dom.js';
import { marksOf, report, slowest } from './model.js';
import { followSelectionIn, selecting } from './selection.js';

const { description, criticalPath, startupTime } = report;

/** A lazy bean may be made after the last step. */
const span = slowest.reduce(
  (end, { timing }) => Math.max(end, timing!.startedAt + timing!.totalTime),
  startupTime || 1,
);

export function showTimeline(): void {
  byId('timeline').hidden = !description.refreshed;
  const inOrder = slowest.toSorted((a, b) => a.timing!.startedAt - b.timing!.startedAt);
  const rows = new Map(inOrder.map((bean) => [bean.name, beanRow(bean)]));
  const chart = fill(byId('chart'), html('div', 'ruler', axisRow(), stepsRow()), ...rows.values());
  fill(
    byId('critical-time'),
    `Critical path: ${count(criticalPath.beans.length, 'bean')}, ${duration(criticalPath.time)}`,
  );
  const toggle = byId<HTMLInputElement>('critical-only');
  const applyToggle = (): void => void chart.classList.toggle('critical-only', toggle.checked);
  toggle.addEventListener('change', applyToggle);
  // Among hundreds of rows, the few that matter would have to be hunted for.
  toggle.checked = rows.size > 100;
  applyToggle();
  followSelectionIn(rows);
}

function axisRow(): HTMLElement {
  const magnitude = 10 ** Math.floor(Math.log10(span / 8));
  const gap = [1, 2, 5, 10].map((it) => it * magnitude).find((it) => span / it <= 8)!;
  const ticks = Array.from({ length: Math.ceil((0.96 * span) / gap) }, (_, index) => {
    const time = Number((index * gap).toPrecision(3));
    return placed(html('span', 'tick', `${time.toLocaleString('en')} ms`), time, 0);
  });
  return html('div', 'row', ...cells('', ticks, 'own', 'total'));
}

function stepsRow(): HTMLElement {
  const bars = description.steps.map(({ name, startedAt, totalTime }) => {
    const bar = html('span', 'step', totalTime / span > 0.12 && name);
    bar.title = `${name}: ${duration(totalTime)}`;
    return placed(bar, startedAt, totalTime);
  });
  return html('div', 'row', ...cells('Steps of the refresh', bars, '', duration(startupTime)));
}

function beanRow(bean: Bean): HTMLElement {
  const { startedAt, ownTime, totalTime } = bean.timing!;
  // Only the amount of own time is known. Most of it follows the waiting, so it is drawn there.
  const bars = [
    placed(html('span', 'bar waiting'), startedAt, totalTime),
    placed(html('span', 'bar own'), startedAt + totalTime - ownTime, ownTime),
  ];
  const row = html(
    'button',
    classes({ row: true, critical: marksOf(bean).critical }),
    ...cells(bean.name, bars, duration(ownTime), duration(totalTime)),
  );
  return selecting(bean.name, row);
}

function cells(name: string, track: Child[], own: string, total: string): HTMLElement[] {
  return [
    html('span', 'name', name),
    html('span', 'track', ...track),
    html('span', 'time', own),
    html('span', 'time', total),
  ];
}

function placed(element: HTMLElement, start: number, length: number): HTMLElement {
  element.style.left = `${(100 * start) / span}%`;
  element.style.width = `${(100 * length) / span}%`;
  return element;
}
