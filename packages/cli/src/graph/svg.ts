import { CommandError } from '../call/errors.js';
import { toDot } from './dot.js';
import type { Drawing } from './drawing.js';
import { effortFor } from './effort.js';

export async function toSvg(drawing: Drawing): Promise<string> {
  const { instance } = await import('@viz-js/viz');
  const { output, errors } = (await instance()).render(toDot(drawing), {
    format: 'svg',
    graphAttributes: effortFor(drawing.arrows.length),
  });
  if (output !== undefined) return output.trimEnd();
  const reason = errors.map(({ message }) => message).join('; ');
  throw new CommandError(`Graphviz could not lay out the graph: ${reason}. Try --focus.`);
}
