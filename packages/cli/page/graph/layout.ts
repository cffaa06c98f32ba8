import type * as Graphviz from '@viz-js/viz';
import { effortFor } from '../../src/graph/effort.js';
import { byId } from '../dom.js';

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** Its point is its top left corner. */
export interface Rectangle extends Point, Size {}

/** The points of a run of cubic Bézier curves, and the tip of the arrowhead that ends it. */
export interface Route {
  readonly points: readonly Point[];
  readonly tip: Point;
}

/** The boxes and the routes are in the order in which they were given. */
export interface Layout {
  readonly bounds: Rectangle;
  readonly boxes: readonly Rectangle[];
  readonly routes: readonly (Route | undefined)[];
}

interface Output {
  readonly bb: string;
  readonly objects?: { name: string; pos: string }[];
  readonly edges?: { id: string; pos?: string }[];
}

const POINTS_PER_INCH = 72;

/** Unpacks the copy of Graphviz that the page carries. */
export async function loadGraphviz(): Promise<Graphviz.Viz> {
  const packed = Uint8Array.from(atob(byId('graphviz').textContent), (it) => it.charCodeAt(0));
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream('gzip'));
  const source = new Blob([await new Response(stream).arrayBuffer()], { type: 'text/javascript' });
  const { instance }: typeof Graphviz = await import(URL.createObjectURL(source));
  return instance();
}

/** Graphviz is given only sizes and numbers, and so never sees a bean's name. */
export function layOut(
  graphviz: Graphviz.Viz,
  sizes: readonly Size[],
  arrows: readonly (readonly [from: number, to: number])[],
): Layout {
  const input: Graphviz.Graph = {
    graphAttributes: { rankdir: 'LR', nodesep: 0.22, ranksep: 0.5, ...effortFor(arrows.length) },
    nodeAttributes: { shape: 'box', fixedsize: true, label: '' },
    edgeAttributes: { arrowsize: 0.7 },
    nodes: sizes.map(({ width, height }, index) => ({
      name: `${index}`,
      attributes: { width: width / POINTS_PER_INCH, height: height / POINTS_PER_INCH },
    })),
    edges: arrows.map(([from, to], id) => ({ tail: `${from}`, head: `${to}`, attributes: { id } })),
  };
  const output: Output = JSON.parse(graphviz.renderString(input, { format: 'json0' }));
  const centres = new Map(output.objects?.map(({ name, pos }) => [Number(name), pointOf(pos)]));
  const routes = new Map(output.edges?.map(({ id, pos }) => [Number(id), pos && routeOf(pos)]));
  const [, , width = 0, height = 0] = output.bb.split(',').map(Number);
  return {
    bounds: { x: 0, y: -height, width, height },
    boxes: sizes.map((size, index) => {
      const { x, y } = centres.get(index)!;
      return { ...size, x: x - size.width / 2, y: y - size.height / 2 };
    }),
    routes: arrows.map((_, index) => routes.get(index) || undefined),
  };
}

/** Reads `e,x,y x,y x,y ...`, in which the first point is the tip. */
function routeOf(text: string): Route {
  const [tip, ...points] = text.replace('e,', '').split(' ').map(pointOf);
  return { tip: tip!, points };
}

/** Graphviz's y grows upwards. */
function pointOf(text: string): Point {
  const [x, y] = text.split(',').map(Number);
  return { x: x!, y: -y! };
}
