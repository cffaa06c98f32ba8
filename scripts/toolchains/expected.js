/** What `app/shop.ts` gives. */
export const SHOP = [
  'orders on shop.db',
  'audited place',
  'order 1: 30 of 100',
  'one proxy: true',
  'heard 30',
  'one basket: true',
  'basket disposed',
  'NoSuchBeanDefinitionError, with a hint: true',
  'orders flushed',
  'pool closed',
];

/** What `app/server.ts` gives. */
export const SERVER = [...SHOP, 'ADA keeps a session: true'];

/** What `app/worker.ts` gives. */
export const WORKER = [
  ...SHOP,
  ...['Ada', 'Bob', 'Cy', 'Dee'].map((user) => `Hello, ${user}`),
  'closed Ada,Bob,Cy,Dee',
];

/** What `app/lazy-worker.ts` gives. */
export const LAZY_WORKER = ['rate 1', 'rate 1', 'rate 1'];
