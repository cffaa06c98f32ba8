import type { Viz } from '@viz-js/viz';
import { count } from '../../src/graph/words.js';
import type { Highlight } from '../bean-list.js';
import { byId, fill } from '../dom.js';
import { graph } from '../model.js';
import { followSelection, selected } from '../selection.js';
import { canDrawAll, firstCentre, opensWhole, viewAround, wholeView } from './choose.js';
import { loadGraphviz } from './layout.js';
import { Scene } from './scene.js';
import { Viewport } from './viewport.js';

const frame = byId<SVGSVGElement>('graph');
const stage = byId<SVGElement>('scene');
const reach = byId<HTMLSelectElement>('reach');
const caption = byId('caption');
const viewport = new Viewport(frame, stage);

let scene: Scene | undefined;
let matches: ReadonlySet<string> | undefined;
/** What a partial view is drawn around: the bean that was selected last. */
let centre = firstCentre();

/** Draws the graph once Graphviz has loaded. Gives the means to show a search in it. */
export function showGraph(): Highlight {
  reach.options[0]!.disabled = !canDrawAll;
  reach.value = opensWhole ? 'all' : '2';
  loadGraphviz()
    .then(begin)
    .catch((error: unknown) => fill(caption, `This browser cannot draw the graph: ${error}`))
    .finally(() => frame.removeAttribute('aria-busy'));
  return (names) => {
    matches = names;
    scene?.emphasize(selected, matches);
  };
}

function begin(graphviz: Viz): void {
  const fit = (): void => viewport.fit(scene!.bounds);
  followSelection((name) => {
    const hasMoved = name !== undefined && name !== centre;
    centre = name ?? centre;
    if (!scene || (hasMoved && reach.value !== 'all')) draw(graphviz);
    scene!.emphasize(name, matches);
    const box = name === undefined ? undefined : scene!.boxOf(name);
    if (box) viewport.reveal(box);
  });
  reach.addEventListener('change', () => draw(graphviz));
  byId('zoom-in').addEventListener('click', () => viewport.zoom(1.4));
  byId('zoom-out').addEventListener('click', () => viewport.zoom(1 / 1.4));
  byId('fit').addEventListener('click', fit);
  addEventListener('resize', fit);
}

function draw(graphviz: Viz): void {
  const around = reach.value === 'all' ? undefined : centre;
  const view = around === undefined ? wholeView : viewAround(around, Number(reach.value));
  scene = new Scene(graphviz, view);
  scene.emphasize(selected, matches);
  fill(stage, ...scene.shapes);
  viewport.fit(scene.bounds);
  const share = `${view.beans.length} of ${count(graph.beans.size, 'bean')}`;
  fill(caption, around !== undefined && `${share}, around ${around}`);
}
