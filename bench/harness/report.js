import { libraries } from '../suite/define.js';
import { cases, headlines, sections } from '../suite/index.js';
import { median } from './measure.js';

const UNITS = { ns: ['ns', 'µs', 'ms', 's'], B: ['B', 'kB', 'MB'], count: [''] };

const digits = new Intl.NumberFormat('en', { maximumSignificantDigits: 3 });

const ratios = new Intl.NumberFormat('en', {
  maximumSignificantDigits: 2,
  maximumFractionDigits: 2,
  roundingPriority: 'morePrecision',
});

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

/** The figure's own comparisons, and then the other libraries that were measured in its case. */
function comparisonsOf({ against, libraries: measured }) {
  const isListed = (library) => against.some((it) => it.library === library && !it.case);
  const others = measured.filter((library) => library !== 'vernal' && !isListed(library));
  return [...against, ...others.map((library) => ({ library }))];
}

/** Writes the tables. A value is shown where it first comes, and after that only ratios to it are. */
class Report {
  #shown = new Set();

  constructor(jobs) {
    this.find = finderIn(jobs);
  }

  table(figures, comparisons) {
    const rows = figures.flatMap((figure) => this.#rows(figure, comparisons(figure)));
    return rows.length > 0 && table([['Case', 'Vernal', 'Against', 'Ratio', 'Limit'], ...rows]);
  }

  #isNew(...id) {
    return this.#shown.size < this.#shown.add(JSON.stringify(id)).size;
  }

  #rows(figure, comparisons) {
    const { name, key, title, unit } = figure;
    const own = this.find(name, 'vernal', key);
    if (!own) return [];
    if (own.hasFailed)
      return this.#isNew(name, 'vernal', key) ? [[title, 'failed', '', '', '']] : [];
    const isFirst = this.#isNew(name, 'vernal', key);
    const rows = comparisons.map((against) => this.#compare(figure, own, against)).filter(Boolean);
    if (!isFirst && rows.length === 0) return [];
    const spread = unit === 'ns' ? Math.round((50 * own.range) / own.value) : 0;
    const value = show(own.value, unit) + (spread > 0 ? ` ±${spread}%` : '');
    const [first = ['', '', ''], ...others] = rows;
    return [[title, isFirst ? value : '', ...first], ...others.map((cells) => ['', '', ...cells])];
  }

  /** The cells that hold Vernal's value against one other, if both were measured. */
  #compare(figure, own, against) {
    const { case: name = figure.name, library, key = figure.key, label, limit } = against;
    const isFixed = 'value' in against;
    const id = [name, library ?? 'vernal', key];
    const other = isFixed ? against : this.find(...id);
    if (!other || !this.#isNew(figure.name, figure.key, ...id, label)) return undefined;
    const owner = [libraries[library]?.title, label].filter(Boolean).join(', ');
    if (other.hasFailed) return [`${owner}: failed`, '', ''];
    const hasValue = isFixed || (id[1] !== 'vernal' && this.#isNew(...id));
    const verdict = own.value <= other.value * limit ? 'pass' : '**miss**';
    return [
      hasValue ? `${owner}: ${show(other.value, figure.unit)}` : owner,
      isFixed ? '' : ratios.format(own.value / other.value),
      limit === undefined ? '' : isFixed ? verdict : `${limit}: ${verdict}`,
    ];
  }
}

const figuresOf = (chosen) =>
  chosen.flatMap(({ name, libraries, figures }) =>
    figures.map((it) => ({ name, libraries, ...it })),
  );

/** The table of the headline figures, and of each section in which something was measured. */
export function report(jobs) {
  const tables = new Report(jobs);
  const all = figuresOf(cases);
  const leading = headlines.map(([name, key]) =>
    all.find((it) => it.name === name && it.key === key),
  );
  const entries = [
    ['headlines', tables.table(leading, (figure) => figure.against)],
    ...Object.entries(sections).map(([name, chosen]) => [
      name,
      tables.table(figuresOf(chosen), comparisonsOf),
    ]),
  ];
  return new Map(entries.filter(([, text]) => text));
}
