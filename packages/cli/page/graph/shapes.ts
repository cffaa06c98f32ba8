import type { Link } from '../../src/graph/bean-graph.js';
import type { Bean } from '../../src/graph/description.js';
import type { HeardEvent } from '../../src/graph/events.js';
import { traitsOf } from '../../src/graph/traits.js';
import { count, duration } from '../../src/graph/words.js';
import { visible } from '../../src/terminal/visible.js';
import { classes, svg } from '../dom.js';
import { graph, isCritical, marksOf, report } from '../model.js';
import type { Rectangle, Route, Size } from './layout.js';

const HEIGHT = 44;
const EVENT_HEIGHT = 26;
const PADDING = 11;
const MAX_CHARACTERS = 32;

const ruler = document.createElement('canvas').getContext('2d')!;
const { fontFamily } = getComputedStyle(document.body);

export function sizeOf(bean: Bean): Size {
  const [name, note] = linesOf(bean);
  const width = Math.max(measure(name, '600 13px'), measure(note, '11px'));
  return { width: Math.ceil(width) + 2 * PADDING, height: HEIGHT };
}

/** `beyond` counts the neighbours that are not drawn: those that need it, and those that it needs. */
export function beanShape(bean: Bean, box: Rectangle, beyond: [number, number]): SVGElement {
  const { x, y, width, height } = box;
  const [name, note] = linesOf(bean);
  const marks = marksOf(bean);
  const [needing, needed] = beyond;
  return svg(
    'g',
    {
      class: classes({
        bean: true,
        ...marks,
        unmade: report.description.refreshed && !bean.timing,
      }),
      transform: `translate(${x} ${y})`,
    },
    svg('title', {}, [bean.name, bean.type].filter(Boolean).join(': ')),
    marks.proxy &&
      svg('rect', { class: 'wrap', x: -3, y: -3, width: width + 6, height: height + 6, rx: 10 }),
    svg('rect', { class: 'box', width, height, rx: 7 }),
    svg('text', { class: 'name', x: PADDING, y: 19 }, name),
    svg('text', { class: 'note', x: PADDING, y: 34 }, note),
    (marks.error || marks.warning) &&
      badge('!', width / 2, 'Has problems', marks.error ? 'error' : 'warning'),
    needing > 0 && countBadge(needing, 4, 'Needed by'),
    needed > 0 && countBadge(needed, width - 4, 'Needs'),
  );
}

export function sizeOfEvent({ name }: HeardEvent): Size {
  return { width: Math.ceil(measure(shorten(name), '12px')) + 2 * PADDING, height: EVENT_HEIGHT };
}

export function eventShape({ name }: HeardEvent, { x, y, width, height }: Rectangle): SVGElement {
  return svg(
    'g',
    { class: 'event', transform: `translate(${x} ${y})` },
    svg('title', {}, `Event: ${name}`),
    svg('rect', { width, height, rx: height / 2 }),
    svg('text', { x: PADDING, y: 17 }, shorten(name)),
  );
}

export function eventArrowShape(route: Route): SVGElement {
  return arrowShape(route, { heard: true });
}

export function linkShape(link: Link, route: Route): SVGElement {
  const { isDeferred: deferred, isInCycle: cycle } = link;
  return arrowShape(route, { deferred, cycle, critical: isCritical(link) });
}

function arrowShape({ points, tip }: Route, marks: Record<string, boolean>): SVGElement {
  const [start, ...curves] = points.map(({ x, y }) => `${x} ${y}`);
  const base = points.at(-1)!;
  const [dx, dy] = [(tip.y - base.y) * 0.42, (base.x - tip.x) * 0.42];
  const head = `M${tip.x} ${tip.y}L${base.x + dx} ${base.y + dy}L${base.x - dx} ${base.y - dy}Z`;
  return svg(
    'g',
    { class: classes({ arrow: true, ...marks }) },
    svg('path', { class: 'line', d: `M${start}C${curves.join(' ')}` }),
    svg('path', { class: 'head', d: head }),
  );
}

function countBadge(amount: number, x: number, relation: string): SVGElement {
  return badge(`+${amount.toLocaleString('en')}`, x, `${relation} ${count(amount, 'more bean')}`);
}

function badge(text: string, x: number, title: string, mark = 'plain'): SVGElement {
  const width = measure(text, '600 10px') + 10;
  return svg(
    'g',
    { class: `badge ${mark}`, transform: `translate(${x} -1)` },
    svg('title', {}, title),
    svg('rect', { x: -width / 2, y: -7, width, height: 14, rx: 7 }),
    svg('text', { y: 3.5 }, text),
  );
}

function linesOf(bean: Bean): [name: string, note: string] {
  const time = bean.timing ? [duration(bean.timing.ownTime)] : [];
  const note = [...time, ...traitsOf(bean, graph.cycleOf(bean.name))].join(' · ');
  return [shorten(bean.name), shorten(note || (bean.type ?? bean.scope))];
}

/** Keeps both ends, since long names tend to share a prefix. */
function shorten(text: string): string {
  const characters = [...visible(text)];
  if (characters.length > MAX_CHARACTERS) {
    characters.splice(10, characters.length - MAX_CHARACTERS + 1, '…');
  }
  return characters.join('');
}

function measure(text: string, font: string): number {
  ruler.font = `${font} ${fontFamily}`;
  return ruler.measureText(text).width;
}
