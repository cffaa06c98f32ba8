import { PALETTE, type Arrow, type Drawing, type Mark } from './drawing.js';

const { proxy, cycle, event, text } = PALETTE;

const STYLES: Record<Mark, string> = {
  proxy: `fill:${proxy.fill},stroke:${proxy.stroke},color:${text}`,
  cycle: `fill:${cycle.fill},stroke:${cycle.stroke},color:${text}`,
  event: `fill:${event.fill},stroke:${event.stroke},color:${text}`,
  focus: 'stroke-width:3px',
};

export function toMermaid({ boxes, arrows }: Drawing): string {
  const classes = Object.entries(STYLES).flatMap(([mark, style]) => {
    const ids = boxes.filter(({ marks }) => marks.includes(mark as Mark)).map(({ id }) => id);
    return ids.length > 0 ? [`classDef ${mark} ${style}`, `class ${ids.join(',')} ${mark}`] : [];
  });
  const statements = [
    ...boxes.map(({ id, lines }) => `${id}["${lines.map(escape).join('<br>')}"]`),
    ...arrows.map(showArrow),
    ...classes,
  ];
  return ['flowchart LR', ...statements].join('\n  ');
}

function showArrow({ from, to, label, isDeferred, isInCycle }: Arrow): string {
  const line = isDeferred ? '-.->' : isInCycle ? '==>' : '-->';
  return `${from} ${line}${label && `|"${label}"|`} ${to}`;
}

/**
 * Mermaid finds HTML, Markdown, icons and even statements inside a quoted label. So all becomes an
 * entity code but letters, digits, brackets, commas and a space after a comma. Even as codes, `$$`
 * begins a formula, so an invisible word joiner goes between the two.
 */
function escape(line: string): string {
  return line
    .replace(/\$(?=\$)/g, '$&\u2060')
    .replace(/[^\p{L}\p{N}(), ]|(?<!,) |(?<=^\d+)\)/gu, (it) => `#${it.codePointAt(0)};`);
}
