import { application } from './project.js';

/** Names that some format would obey, if they were not kept as text. */
export const AWKWARD_NAMES = [
  '<b>bold</b>',
  '</script><script>document.title="ran"</script>',
  '<!-- insert script -->',
  'quote"] --> x["y',
  'slash\\N\\',
  'a&amp;b &nbsp; #quot;',
  '`**markdown**` $$x$$ fa:fa-car',
  '%%{init: {}}%% direction TB',
  'two\nlines',
  'red\x1b[31m\x9b\u202e',
  "$& $' $`",
  '__proto__',
  'end',
  'node',
  '订单🍵',
];

/** How the command spells the characters that cannot be shown. */
export const asShown = (name) =>
  name
    .replace('\n', '\\u000a')
    .replace('\x1b', '\\u001b')
    .replace('\x9b', '\\u009b')
    .replace('\u202e', '\\u202e');

/** Each bean needs the one before it. */
export const AWKWARD = application(`
  ${JSON.stringify(AWKWARD_NAMES)}.forEach((name, index, names) =>
    define(name, { inject: index > 0 ? [ref(names[index - 1])] : [] }));
`);

/** A job and listeners. The names of an event and of a note are as awkward as a bean's. */
export const EVENTFUL = application(`
  const { describeClass, EventListener } = await import('@vernal/context');
  class OrderPaid {}
  const Awkward = { '<b>"x"</b>': class {} }['<b>"x"</b>'];
  class Mail { send() {} }
  class Reports { count() {} }
  describeClass(Mail, { methods: { send: { annotations: [EventListener(OrderPaid)] } } });
  describeClass(Reports, { methods: { count: { annotations: [EventListener([OrderPaid, Awkward])] } } });
  define('mail', { class: Mail });
  define('reports', { class: Reports });
  context.addApplicationListener(OrderPaid, function chart() {});
  const job = { kind: 'job', method: 'count', text: 'every <i>30s</i>' };
  context.addInspector({ describeBean: (type) => (type === Reports ? [job] : []) });
`);

/** A cycle, a proxy, a provider, and a slow chain beside a quick one. */
export const SHOP = application(`
  const { Advisor } = await import('@vernal/aop');
  const after = (delay) => () => new Promise((resolve) => setTimeout(resolve, delay, {}));
  class Orders { place() {} }
  class Basket {}
  define('web', { inject: [ref('clock'), ref('orders'), provider(Basket)] });
  define('orders', { class: Orders, inject: [ref('pool')], properties: { billing: ref('billing') } });
  define('billing', { properties: { orders: ref('orders') } });
  define('pool', { inject: [value('\${password:hunter2}')], factory: after(500), dependsOn: ['schema'] });
  define('schema', { factory: after(20) });
  define('clock');
  define('basket', { class: Basket, scope: 'prototype' });
  context.registerAlias('pool', 'dataSource');
  context.registerBean(Advisor, {
    name: 'timing',
    factory: () => new Advisor({ pointcut: 'execution(* place(..))', advice: { invoke: (call) => call.proceed() } }),
  });
`);

/** Modules of forty beans with a few ties between them, and a logger that all of them need. */
export const large = (size) =>
  application(`
    let seed = 1;
    const below = (limit) => (seed = (seed * 48271) % 2147483647) % limit;
    const nameOf = (index) => \`module\${Math.floor(index / 40)}.service\${index % 40}\`;
    define('logger');
    for (let index = 0; index < ${size - 1}; index++) {
      const near = index % 40 > 0 ? [index - 1 - below(index % 40)] : [];
      const far = index > 0 && below(4) === 0 ? [below(index)] : [];
      define(nameOf(index), { inject: ['logger', ...[...near, ...far].map(nameOf)].map((it) => ref(it)) });
    }
  `);
