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
  if (!job || job.hasFailed) return job && { hasFailed: true };
  const values = job.samples.map((sample) => sample[key]);
  return { value: median(values), range: Math.max(...values) - Math.min(...values) };
};

function figuresTable(figures, find) {
  const columns = Object.keys(libraries).filter((library) =>
    figures.some(({ name, key }) => find(name, library, key)),
  );
  const rows = figures.map(({ name, key, title, unit }) => {
    const cells = columns.map((library) => {
      const found = find(name, library, key);
      if (!found) return '';
      return found.hasFailed ? 'failed' : show(found.value, unit);
    });
    return [title, ...cells];
  });
  return table([['Case', ...columns.map((library) => libraries[library].title)], ...rows]);
}

/** Vernal's figure beside one thing that it is held against, if both were measured. */
function compare(figure, against, find) {
  const { case: name = figure.name, library = 'vernal', key = figure.key, label, limit } = against;
  const own = find(figure.name, 'vernal', figure.key);
  const isFixed = 'value' in against;
  const other = isFixed ? against : find(name, library, key);
  if (own?.value === undefined || other?.value === undefined) return [];
  const ratio = own.value / other.value;
  const spread = own.range > 0 && !isFixed ? ` ±${Math.round((50 * own.range) / own.value)}%` : '';
  const owner = [!isFixed && !against.key && libraries[library].title, label].filter(Boolean);
  const verdict = own.value <= other.value * limit ? 'pass' : '**miss**';
  return [
    [
      figure.title,
      show(own.value, figure.unit) + spread,
      `${owner.join(', ')}: ${show(other.value, figure.unit)}`,
      isFixed ? '' : ratio.toFixed(2),
      limit === undefined || isFixed ? '' : `${limit}`,
      limit === undefined ? '' : verdict,
    ],
  ];
}

function ratiosTable(figures, find) {
  const rows = figures.flatMap((figure) =>
    figure.against
      .flatMap((against) => compare(figure, against, find))
      .map((row, at) => (at === 0 ? row : ['', '', ...row.slice(2)])),
  );
  if (rows.length === 0) return undefined;
  return table([['Case', 'Vernal', 'Against', 'Ratio', 'Limit', 'Result'], ...rows]);
}

/** The tables of each section in which something was measured, by the section's name. */
export function report(jobs) {
  const find = finderIn(jobs);
  const entries = Object.entries(sections).flatMap(([section, cases]) => {
    const figures = cases
      .filter((it) => jobs.some((job) => job.case === it))
      .flatMap(({ name, figures }) => figures.map((figure) => ({ name, ...figure })));
    if (figures.length === 0) return [];
    const ratios = ratiosTable(figures, find);
    const ratiosShowAll =
      cases.every((it) => it.libraries.length === 1) &&
      figures.every((it) => it.against.some((against) => compare(it, against, find).length > 0));
    const tables = [ratiosShowAll ? undefined : figuresTable(figures, find), ratios];
    return [[section, tables.filter(Boolean).join('\n\n')]];
  });
  return new Map(entries);
}
