// The applications that are measured, as data: `{ name, scope, needs }`, one for each bean.

const bean = (scope) => (name, needs) => ({ name, scope, needs });
const singleton = bean('singleton');
const prototype = bean('prototype');
const request = bean('request');
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** Singletons with three dependencies each (but for the first three), dependencies first. */
const services = (count) =>
  times(count, (index) => {
    const earlier = [2, 3, 5].map((by, at) => Math.floor((index - 3) / by) + 2 - at);
    return singleton(`service${index}`, index < 3 ? [] : earlier.map((at) => `service${at}`));
  });

/** Each needs the next, so starting the first goes through them all. */
const chain = (count) =>
  times(count, (index) => singleton(`link${index}`, index + 1 < count ? [`link${index + 1}`] : []));

/** 16 singletons, a tree of ten prototypes that uses two of them, and five request beans. */
const shop = () => [
  ...services(16),
  prototype('tax', ['service1']),
  prototype('discount', []),
  prototype('pricing', ['tax', 'discount']),
  prototype('warehouse', ['service2']),
  prototype('carrier', []),
  prototype('shipping', ['warehouse', 'carrier']),
  prototype('card', ['service1']),
  prototype('fraud', []),
  prototype('payment', ['card', 'fraud']),
  prototype('checkout', ['pricing', 'shipping', 'payment']),
  request('session', ['service1']),
  request('transaction', ['service2']),
  request('users', ['transaction']),
  request('orders', ['transaction', 'session']),
  request('handler', ['users', 'orders']),
];

export const graphs = { services, chain, shop };
