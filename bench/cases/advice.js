import assert from 'node:assert/strict';
import { loadAccounts } from '../application/load.js';
import { timePerOperation } from '../harness/measure.js';

const accounts = await loadAccounts(8);
const advised = { count: 0 };

/** An ES `Proxy` at its best: the wrappers are made ahead, and the trap knows their names. */
function toProxy(target) {
  const deposit = (...args) => around({ target, args, proceed: () => target.deposit(...args) });
  const preview = target.preview.bind(target);
  return new Proxy(target, {
    get(raw, key) {
      if (key === 'deposit') return deposit;
      return key === 'preview' ? preview : raw[key];
    },
  });
}

function around(call) {
  advised.count++;
  return call.proceed();
}

class Wrapper {
  constructor(target) {
    this.target = target;
  }
  deposit(amount) {
    advised.count++;
    return this.target.deposit(amount);
  }
  preview(amount) {
    return this.target.preview(amount);
  }
}

const wrapAll = {
  // A wrapper that is written by hand serves one class.
  hand: () => [new Wrapper(new accounts[0]())],
  proxy: () => accounts.map((type) => toProxy(new type())),
  async vernal() {
    const { ApplicationContext } = await import('@vernal/context');
    const { declareAspect } = await import('../application/aspect.js');
    class Counting {
      count(call) {
        advised.count++;
        return call.proceed();
      }
    }
    declareAspect(Counting, 'count', 'execution(* deposit(..))');
    const context = new ApplicationContext();
    for (const type of [Counting, ...accounts]) context.registerBean(type);
    await context.refresh();
    return accounts.map((type) => context.getBean(type));
  },
};

export async function measure({ library, duration }) {
  const all = await wrapAll[library]();
  // Code that the proxies share has then met many classes.
  for (let pass = 0; pass < 2000; pass++) {
    for (const it of all) assert.equal(it.deposit(0), it.preview(0));
  }
  const [account] = all;

  const runAdvised = (count) => {
    advised.count = 0;
    const before = account.preview(0);
    let balance;
    for (let done = 0; done < count; done++) balance = account.deposit(1);
    assert(advised.count === count && balance === ((before + count) & 0xffffff));
  };
  const runUnadvised = (count) => {
    advised.count = 0;
    const balance = account.preview(0);
    for (let done = 0; done < count; done++) {
      if (account.preview(done) !== balance + done) throw new Error('Got the wrong balance.');
    }
    assert.equal(advised.count, 0);
  };
  return {
    advised: await timePerOperation(runAdvised, duration),
    unadvised: await timePerOperation(runUnadvised, duration),
  };
}
