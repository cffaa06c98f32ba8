import { PALETTE, type Arrow, type Box, type Drawing } from './drawing.js';

const { plain, cycle, text } = PALETTE;
const FONT = 'Helvetica,Arial,sans-serif';

type Attributes = Record<string, string | false>;

export function toDot({ boxes, arrows }: Drawing): string {
  const node = {
    shape: 'box',
    style: 'rounded,filled',
    margin: '0.18,0.08',
    color: plain.stroke,
    fillcolor: plain.fill,
    fontcolor: text,
    fontname: FONT,
    fontsize: '12',
  };
  const edge = { color: plain.stroke, arrowsize: '0.7', fontname: FONT, fontsize: '10' };
  const statements = [
    statement('graph', { rankdir: 'LR', pad: '0.2' }),
    statement('node', node),
    statement('edge', edge),
    ...boxes.map(showBox),
    ...arrows.map(showArrow),
  ];
  return `digraph beans {\n${statements.join('')}}`;
}

function showBox({ id, lines, marks }: Box): string {
  const mark = marks.findLast((it) => it !== 'focus');
  return statement(id, {
    label: lines.map(escape).join('\\n'),
    color: mark ? PALETTE[mark].stroke : false,
    fillcolor: mark ? PALETTE[mark].fill : false,
    penwidth: marks.includes('focus') && '3',
  });
}

function showArrow({ from, to, label, isDeferred, isInCycle }: Arrow): string {
  return statement(`${from} -> ${to}`, {
    label,
    style: isDeferred ? 'dashed' : isInCycle && 'bold',
    color: isInCycle && cycle.stroke,
  });
}

function statement(subject: string, attributes: Attributes): string {
  const pairs = Object.entries(attributes).flatMap(([name, it]) => (it ? `${name}="${it}"` : []));
  return `  ${subject}${pairs.length > 0 ? ` [${pairs.join(', ')}]` : ''};\n`;
}

/** In a label Graphviz reads backslash escapes, such as `\N`, and HTML entities. */
function escape(line: string): string {
  return line.replace(/["\\]/g, '\\$&').replaceAll('&', '&amp;');
}
