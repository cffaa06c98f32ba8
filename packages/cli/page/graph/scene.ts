import type { Viz } from '@viz-js/viz';
import type { Link } from '../../src/graph/bean-graph.js';
import { eventsHeardBy } from '../../src/graph/events.js';
import { graph, report } from '../model.js';
import { selecting } from '../selection.js';
import type { View } from './choose.js';
import { layOut, type Rectangle } from './layout.js';
import {
  beanShape,
  eventArrowShape,
  eventShape,
  linkShape,
  sizeOf,
  sizeOfEvent,
} from './shapes.js';

/** A view that has been laid out and drawn. */
export class Scene {
  readonly bounds: Rectangle;
  readonly #beans = new Map<string, { shape: SVGElement; box: Rectangle }>();
  readonly #arrows = new Map<Link, SVGElement>();
  /** The boxes of events and their arrows, each with the beans that it leads to. */
  readonly #events = new Map<SVGElement, string[]>();

  constructor(graphviz: Viz, { beans, links }: View) {
    const places = new Map(beans.map(({ name }, index) => [name, index]));
    const ends = links.map(({ from, to }) => [places.get(from)!, places.get(to)!] as const);
    const events = eventsHeardBy(report.description, beans);
    const heard = events.flatMap(({ listeners }, index) =>
      listeners.map(({ beanName }) => [beans.length + index, places.get(beanName)!] as const),
    );
    const sizes = [...beans.map(sizeOf), ...events.map(sizeOfEvent)];
    const { bounds, boxes, routes } = layOut(graphviz, sizes, [...ends, ...heard]);
    this.bounds = bounds;
    for (const [index, bean] of beans.entries()) {
      const box = boxes[index]!;
      const needing = graph.linksTo(bean.name).filter(({ from }) => !places.has(from));
      const needed = graph.linksFrom(bean.name).filter(({ to }) => !places.has(to));
      const shape = selecting(bean.name, beanShape(bean, box, [needing.length, needed.length]));
      this.#beans.set(bean.name, { shape, box });
    }
    for (const [index, link] of links.entries()) {
      const route = routes[index];
      if (route) this.#arrows.set(link, linkShape(link, route));
    }
    for (const [index, [, listener]] of heard.entries()) {
      const route = routes[links.length + index];
      if (route) this.#events.set(eventArrowShape(route), [beans[listener]!.name]);
    }
    for (const [index, event] of events.entries()) {
      const names = event.listeners.map(({ beanName }) => beanName);
      this.#events.set(eventShape(event, boxes[beans.length + index]!), names);
    }
  }

  get shapes(): SVGElement[] {
    return [
      ...this.#arrows.values(),
      ...this.#events.keys(),
      ...Array.from(this.#beans.values(), ({ shape }) => shape),
    ];
  }

  boxOf(name: string): Rectangle | undefined {
    return this.#beans.get(name)?.box;
  }

  /** Brings out the selected bean and its arrows, and fades what a search does not match. */
  emphasize(selected: string | undefined, matches: ReadonlySet<string> | undefined): void {
    const isFaded = (name: string): boolean => matches?.has(name) === false && name !== selected;
    for (const [name, { shape }] of this.#beans) {
      shape.classList.toggle('selected', name === selected);
      shape.classList.toggle('faded', isFaded(name));
    }
    for (const [{ from, to }, shape] of this.#arrows) {
      shape.classList.toggle('selected', from === selected || to === selected);
      shape.classList.toggle('faded', isFaded(from) || isFaded(to));
    }
    for (const [shape, names] of this.#events) {
      shape.classList.toggle('selected', names.includes(selected!));
      shape.classList.toggle('faded', names.every(isFaded));
    }
  }
}
