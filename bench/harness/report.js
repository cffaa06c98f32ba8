import { libraries } from '../suite/define.js';
import { sections } from '../suite/index.js';
import { median } from './measure.js';

const UNITS = { ns: ['ns', 'µs', 'ms', 's'], B: ['B', 'kB', 'MB'], count: [''] };

const digits = new Intl.NumberFormat('en', { maximumSignificantDigits: 3 });

function show(value, unit) {
  const names = UNITS[unit];
  let step = 0;
  while (step < names.length - 1 && Math.abs(value) >= 999.5 * 1000 ** step) step++;
  return `${digits.format(value / 1000 ** step)} ${names[step]}`.trim();
}

/** A Markdown table, padded so that it reads as well in a terminal. */
function table(rows) {
  const widths = rows[0].map((_, at) => Math.max(3, ...rows.map((row) => row[at].length)));
  const line = (row) => `| ${row.map((cell, at) => cell.padEnd(widths[at])).join(' | ')} |`;
  const rule = widths.map((width) => '-'.repeat(width));
  return [rows[0], rule, ...rows.slice(1)].map(line).join('\n');
}

/** Gives the function that finds a figure's median and range over the rounds, if it was measured. */
const finderIn = (jobs) => (name, library, key) => {
  const job = jobs.find((it) => it.case.name === name && it.library === library);
  if (job?.hasFailed) return { hasFailed: true };
  if (job?.samples[0][key] === undefined) return undefined;
  const values = job.samples.map((sample) => sample[key]);
  return { value: median(values), range: Math.max(...values) - Math.min(...values) };
};

function showFound(found, unit) {
  if (!found) return '';
  return found.hasFailed ? 'failed' : show(found.value, unit);
}

function figuresTable(figures, columns, find) {
  const rows = figures.map(({ name, key, title, unit }) => [
    title,
    ...columns.map((library) => showFound(find(name, library, key), unit)),
  ]);
  return table([['Case', ...columns.map((library) => libraries[library].title)], ...rows]);
}

/** The cells that hold Vernal's value against one other, if both were measured. */
function compare(figure, own, against, find) {
  const { case: name = figure.name, library, key = figure.key, label, limit } = against;
  const isFixed = 'value' in against;
  const other = isFixed ? against : find(name, library ?? 'vernal', key);
  if (own.hasFailed || other?.value === undefined) return undefined;
  const owner = [libraries[library]?.title, label].filter(Boolean).join(', ');
  const verdict = own.value <= other.value * limit ? 'pass' : '**miss**';
  return [
    `${owner}: ${show(other.value, figure.unit)}`,
    isFixed ? '' : (own.value / other.value).toFixed(2),
    isFixed || limit === undefined ? '' : `${limit}`,
    limit === undefined ? '' : verdict,
  ];
}

function ratioRows(figure, find) {
  const own = find(figure.name, 'vernal', figure.key);
  if (!own) return [];
  const [first = ['', '', '', ''], ...others] = figure.against
    .map((against) => compare(figure, own, against, find))
    .filter(Boolean);
  const spread =
    figure.unit === 'ns' && own.range > 0 ? Math.round((50 * own.range) / own.value) : 0;
  const value = showFound(own, figure.unit) + (spread > 0 ? ` ±${spread}%` : '');
  return [[figure.title, value, ...first], ...others.map((cells) => ['', '', ...cells])];
}

function tablesOf(figures, find) {
  const columns = Object.keys(libraries).filter((library) =>
    figures.some(({ name, key }) => find(name, library, key)),
  );
  const rows = figures.flatMap((figure) => ratioRows(figure, find));
  const tables = [];
  if (columns.some((library) => library !== 'vernal')) {
    tables.push(figuresTable(figures, columns, find));
  }
  if (rows.length > 0) {
    tables.push(table([['Case', 'Vernal', 'Against', 'Ratio', 'Limit', 'Result'], ...rows]));
  }
  return tables.join('\n\n');
}

/** The tables of each section in which something was measured, by the section's name. */
export function report(jobs) {
  const find = finderIn(jobs);
  const entries = Object.entries(sections).flatMap(([section, cases]) => {
    const figures = cases
      .filter((it) => jobs.some((job) => job.case === it))
      .flatMap(({ name, figures }) => figures.map((figure) => ({ name, ...figure })));
    return figures.length > 0 ? [[section, tablesOf(figures, find)]] : [];
  });
  return new Map(entries);
}
