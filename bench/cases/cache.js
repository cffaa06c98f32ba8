import assert from 'node:assert/strict';
import { timePerOperation } from '../harness/measure.js';

const ENTRIES = 1024;
const TTL = 3_600_000;

const ENDINGS = Array.from({ length: ENTRIES }, (_, at) => String(at).padStart(12, '0'));

/** A new string each time, whose hash the engine does not know yet. */
const uuid = (at) => `7f3c9a1e-52b4-4d08-9c6a-${ENDINGS[at]}`;

/**
 * For each kind of key: a call's arguments, the options of `@Cacheable`, and the key as a user of
 * cache-manager would write it. Arguments are made anew for each call, as a request makes them.
 */
const KINDS = {
  number: { args: (at) => [at], key: (id) => `books:${id}` },
  text: { args: (at) => [uuid(at)], key: (id) => `books:${id}` },
  several: {
    args: (at) => [uuid(at), 'de-DE', 20],
    key: (id, locale, size) => `books:${id}:${locale}:${size}`,
  },
  object: {
    args: (at) => [{ text: 'winter', page: at, tags: ['new', 'sale'], price: { min: 5, max: 50 } }],
    key: (query) => `books:${JSON.stringify(query)}`,
  },
  expression: {
    args: (at) => [{ id: uuid(at) }],
    options: { key: '#a0.id' },
    key: (book) => `books:${book.id}`,
  },
};

let loads = 0;
const load = async () => ({ title: 'Emma', copy: loads++ });

const finders = {
  async 'cache-manager'({ key }) {
    const { createCache } = await import('cache-manager');
    const cache = createCache();
    return { find: (...args) => cache.wrap(key(...args), load, TTL) };
  },
  async vernal({ options }) {
    const { ApplicationContext, describeClass } = await import('@vernal/context');
    const { Cacheable, enableCaching } = await import('@vernal/cache');
    class Books {
      async find() {
        return load();
      }
    }
    const annotations = [Cacheable('books', { ...options, ttl: TTL })];
    describeClass(Books, { methods: { find: { annotations } } });
    const context = new ApplicationContext();
    enableCaching(context);
    context.registerBean(Books);
    await context.refresh();
    return context.getBean(Books);
  },
};

async function prepare(library, kind) {
  const books = await finders[library](kind);
  const first = loads;
  const run = async (count) => {
    for (let done = 0; done < count; done++) {
      const at = done % ENTRIES;
      const book = await books.find(...kind.args(at));
      if (book.copy !== first + at) throw new Error('Got the wrong book.');
    }
  };
  await run(ENTRIES * 4);
  return run;
}

export async function measure({ library, duration }) {
  // All are run before any is timed, so that the code which they share has met every kind of key.
  const runs = new Map();
  for (const [name, kind] of Object.entries(KINDS)) runs.set(name, await prepare(library, kind));
  const figures = {};
  for (const [name, run] of runs) figures[name] = await timePerOperation(run, duration / 4);
  assert.equal(loads, ENTRIES * runs.size);
  return figures;
}
