import { visible } from '../terminal/visible.js';
import { BeanGraph, type Link } from './bean-graph.js';
import type { Description } from './description.js';
import { eventsHeardBy } from './events.js';
import { traitsOf } from './traits.js';

/** What every picture format shows, with the text not yet escaped for it. */
export interface Drawing {
  readonly boxes: readonly Box[];
  readonly arrows: readonly Arrow[];
}

export interface Box {
  /** Letters, digits and underscores. It follows the name, so that a diff of two graphs is small. */
  readonly id: string;
  readonly lines: readonly string[];
  readonly marks: readonly Mark[];
}

export interface Arrow extends Pick<Link, 'isDeferred' | 'isInCycle'> {
  readonly from: string;
  readonly to: string;
  /** Empty for an ordinary injection. */
  readonly label: string;
}

export const PALETTE = {
  plain: { fill: '#f6f8f7', stroke: '#8a9691' },
  proxy: { fill: '#f0eafd', stroke: '#7c55d6' },
  cycle: { fill: '#fff3df', stroke: '#c77400' },
  event: { fill: '#e3f6f8', stroke: '#0b8494' },
  text: '#1c2622',
};

export type Mark = 'proxy' | 'cycle' | 'event' | 'focus';

export function draw(description: Description, focus?: string): Drawing {
  const graph = new BeanGraph(description);
  const beans = focus === undefined ? graph.drawnBeans() : description.beans;
  const ids = identify('b', beans);
  const boxes = beans.map((bean): Box => {
    const { name, type, proxies } = bean;
    const cycle = graph.cycleOf(name);
    const traits = traitsOf(bean, cycle).join(', ');
    const isTypeNews = type !== undefined && type.toLowerCase() !== name.toLowerCase();
    const marks: Partial<Record<Mark, unknown>> = {
      proxy: proxies.length > 0,
      cycle,
      focus: name === focus,
    };
    return {
      id: ids.get(name)!,
      lines: [name, ...(isTypeNews ? [type] : []), ...(traits ? [`(${traits})`] : [])].map(visible),
      marks: (Object.keys(marks) as Mark[]).filter((mark) => marks[mark]),
    };
  });
  const arrows = graph.linksAmong(beans).map((link): Arrow => {
    const kinds = new Set(link.edges.map(({ kind }) => kind));
    const label = [...kinds].filter((it) => it !== 'argument' && it !== 'property').join(', ');
    return { ...link, from: ids.get(link.from)!, to: ids.get(link.to)!, label };
  });
  const events = eventsHeardBy(description, beans);
  const eventIds = identify('e', events);
  for (const { name, listeners } of events) {
    const from = eventIds.get(name)!;
    boxes.push({ id: from, lines: [visible(name), '(event)'], marks: ['event'] });
    for (const { beanName } of listeners) {
      arrows.push({
        from,
        to: ids.get(beanName)!,
        label: 'heard by',
        isDeferred: true,
        isInCycle: false,
      });
    }
  }
  return { boxes, arrows };
}

/** The prefix keeps an id from being a keyword, such as Mermaid's `end` or DOT's `node`. */
function identify(prefix: string, named: readonly { name: string }[]): Map<string, string> {
  const uses = new Map<string, number>();
  return new Map(
    named.map(({ name }) => {
      const stem = `${prefix}_${name.replace(/[^A-Za-z0-9]/g, '').slice(0, 40)}`;
      const use = (uses.get(stem) ?? 0) + 1;
      uses.set(stem, use);
      return [name, use === 1 ? stem : `${stem}_${use}`];
    }),
  );
}
