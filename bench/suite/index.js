import { cache } from './cache.js';
import { calls } from './calls.js';
import { coldStart } from './cold-start.js';
import { configuration } from './configuration.js';
import { closures, containers, variants } from './containers.js';
import { request } from './request.js';
import { size } from './size.js';
import { async, memory, scale } from './stress.js';
import { transactions } from './transactions.js';

/** The cases, by the section of the report that shows them. */
export const sections = {
  containers,
  variants,
  closures,
  request,
  calls,
  transactions,
  cache,
  async,
  scale,
  configuration,
  memory,
  size,
  'cold-start': coldStart,
};

export const cases = Object.values(sections).flat();

/** The ten figures that decide a choice, each as its case and key. They lead the report. */
export const headlines = [
  ['request', 'time'],
  ['transaction', 'call'],
  ['cache', 'text'],
  ['singleton', 'time'],
  ['prototype', 'time'],
  ['scope', 'time'],
  ['advice', 'advised'],
  ['startup', 'time'],
  ['process', 'time'],
  ['bundle/context', 'gzipped'],
];
