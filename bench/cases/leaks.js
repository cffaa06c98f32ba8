import assert from 'node:assert/strict';
import { ApplicationContext, ContextClosedEvent } from '@vernal/context';
import { settledHeap } from '../harness/measure.js';

const WARM_UP = 1000;
const WATCHED = 1000;

let disposed = 0;

class Pool {}

class Resource {
  constructor(pool) {
    this.pool = pool;
  }
  [Symbol.dispose]() {
    disposed++;
  }
}
class Transaction extends Resource {}
class Command extends Resource {}
class Tenant extends Resource {}

/** Each makes one bean, is done with it, and gives it. */
const uses = {
  async scopes(context) {
    const scope = context.createScope('request');
    const bean = scope.getBean(Transaction);
    await scope.close();
    return bean;
  },
  ambient: (context) => context.runInScope('request', async () => context.getBean(Transaction)),
  prototypes: (context) => context.getBean(Command),
  async children(parent) {
    const child = new ApplicationContext({ parent });
    child.registerBean(Tenant, { inject: [Pool] });
    child.addApplicationListener(ContextClosedEvent, () => child.isActive());
    await child.refresh();
    const bean = child.getBean(Tenant);
    await child.close();
    return bean;
  },
};

/** Gives weak references to a sample of the beans, which are spread over the whole run. */
async function repeat(count, use, context) {
  const watched = [];
  const pool = context.getBean(Pool);
  for (let done = 0; done < count; done++) {
    const bean = await use(context);
    assert(bean.pool === pool);
    if (done % (count / WATCHED) === 0) watched.push(new WeakRef(bean));
  }
  return watched;
}

async function countSurvivors(count, use, context) {
  const watched = await repeat(count, use, context);
  await settledHeap();
  return watched.filter((reference) => reference.deref()).length;
}

export async function measure({ variant: { use, count } }) {
  const context = new ApplicationContext();
  context.registerBean(Pool);
  context.registerBean(Transaction, { inject: [Pool], scope: 'request' });
  context.registerBean(Command, { inject: [Pool], scope: 'prototype' });
  await context.refresh();

  // Code that is compiled on first use stays on the heap, and is no leak.
  await countSurvivors(WARM_UP, uses[use], context);
  const before = await settledHeap();
  const survivors = await countSurvivors(count, uses[use], context);
  const growth = (await settledHeap()) - before;

  assert.equal(disposed, use === 'prototypes' ? 0 : WARM_UP + count);
  await context.close();
  return { growth, survivors };
}
