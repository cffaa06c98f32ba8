import type { Viz } from '@viz-js/viz';
import type { Link } from '../../src/graph/bean-graph.js';
import { graph } from '../model.js';
import { selecting } from '../selection.js';
import type { View } from './choose.js';
import { layOut, type Rectangle } from './layout.js';
import { beanShape, linkShape, sizeOf } from './shapes.js';

/** A view that has been laid out and drawn. */
export class Scene {
  readonly bounds: Rectangle;
  readonly #beans = new Map<string, { shape: SVGElement; box: Rectangle }>();
  readonly #arrows = new Map<Link, SVGElement>();

  constructor(graphviz: Viz, { beans, links }: View) {
    const places = new Map(beans.map(({ name }, index) => [name, index]));
    const ends = links.map(({ from, to }) => [places.get(from)!, places.get(to)!] as const);
    const { bounds, boxes, routes } = layOut(graphviz, beans.map(sizeOf), ends);
    this.bounds = bounds;
    for (const [index, bean] of beans.entries()) {
      const box = boxes[index]!;
      const needing = graph.linksTo(bean.name).filter(({ from }) => !places.has(from));
      const needed = graph.linksFrom(bean.name).filter(({ to }) => !places.has(to));
      const shape = selecting(bean.name, beanShape(bean, box, [needing.length, needed.length]));
      this.#beans.set(bean.name, { shape, box });
    }
    for (const [index, route] of routes.entries()) {
      if (route) this.#arrows.set(links[index]!, linkShape(links[index]!, route));
    }
  }

  get shapes(): SVGElement[] {
    return [...this.#arrows.values(), ...Array.from(this.#beans.values(), ({ shape }) => shape)];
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
  }
}
