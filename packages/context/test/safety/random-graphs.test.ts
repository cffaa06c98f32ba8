import { AsyncBeanError, BeansError } from '@vernal/context';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { drain, Fault, RandomApplication, specification } from './random-application.js';
import { gate, runs, timeout } from './runs.js';

const caller = fc.record({
  bean: fc.nat(6),
  isSync: fc.boolean(),
  waitsForRefresh: fc.boolean(),
  scope: fc.nat(1),
});

const ending = fc.constantFrom('afterwards', 'afterwards', 'close meanwhile', 'abort');

async function exercise(scheduler, spec, callers, end) {
  const pause = () => scheduler.schedule(Promise.resolve());
  const started = gate();
  const app = new RandomApplication(spec, pause, started.open);
  const { context } = app;
  const outcomes = [];
  const track = (what, promise) => {
    const outcome = { what };
    outcomes.push(outcome);
    return promise.then(
      (value) => void Object.assign(outcome, { isSettled: true, value }),
      (error) => void Object.assign(outcome, { isSettled: true, error }),
    );
  };

  const abort = new AbortController();
  const refreshed = track('refresh', context.refresh({ signal: abort.signal }));
  const scopes = [];
  const call = async ({ bean, isSync, waitsForRefresh, scope }) => {
    await (waitsForRefresh ? refreshed : started.promise);
    await pause();
    const node = spec.nodes[bean % spec.nodes.length];
    const from = (scopes[scope] ??= context.createScope('request'));
    const found = isSync ? from.getBean(node.name) : await from.getBeanAsync(node.name);
    for (const state of app.closure(found)) {
      // A bean that looked another up in its init method outlives that one's failure, as in Spring.
      const mayHaveFailed =
        spec.faults.length > 0 || spec.shape === 'anything' || end !== 'afterwards';
      const viaInit = spec.nodes.some(({ edges }) => edges.some(({ kind }) => kind === 'inInit'));
      app.require(
        state.isFinished || (viaInit && mayHaveFailed),
        `a caller saw ${state.node.name} unfinished`,
      );
    }
    return found;
  };
  for (const each of callers) track('caller', call(each));
  if (end === 'close meanwhile')
    track(
      'close',
      started.promise.then(pause).then(() => context.close()),
    );
  if (end === 'abort')
    track(
      'abort',
      started.promise.then(pause).then(() => (app.noteAbort(), abort.abort())),
    );
  await drain(scheduler);

  const beforeClosing = {
    outcomes: [...outcomes],
    live: app.instances.filter((it) => it.isFinished && !it.disposals),
  };
  for (const scope of scopes.filter(Boolean)) track('close', scope.close());
  await drain(scheduler);
  track('close', context.close());
  await drain(scheduler);
  return { app, outcomes, beforeClosing };
}

function checkFailures({ app, outcomes }, spec, end) {
  const isSound = spec.faults.length === 0 && spec.shape !== 'anything' && end === 'afterwards';
  for (const { what, isSettled, error } of outcomes) {
    app.require(isSettled, `a ${what} never settled`);
    if (error === undefined) continue;
    if (what === 'close') {
      app.require(
        error.errors?.every((it) => it instanceof Fault),
        `close failed with ${error.stack}`,
      );
      continue;
    }
    app.require(error instanceof BeansError, `a ${what} failed with ${error.stack}`);
    const hasOriginalCause =
      error.cause === undefined || error.cause instanceof Fault || end === 'abort';
    app.require(hasOriginalCause, `the cause is ${error.cause?.stack}`);
    app.require(
      !isSound || (what === 'caller' && error instanceof AsyncBeanError),
      `a sound graph failed: ${error.message}`,
    );
  }
  return isSound;
}

function checkIdentity({ app, beforeClosing: { outcomes, live } }, isSound) {
  for (const node of app.spec.nodes.filter(({ scope }) => scope === 'singleton')) {
    const made = app.instances.filter((it) => it.node === node);
    app.require(live.filter((it) => it.node === node).length <= 1, `two ${node.name} were alive`);
    app.require(!isSound || made.length <= 1, `${node.name} was made ${made.length} times`);
  }
  // A product that is taken while its factory is in creation is not kept, as in Spring.
  const given = [
    ...live.flatMap(({ held }) => held.map(({ bean }) => bean)),
    ...outcomes.map(({ value }) => value),
  ];
  const identities = new Map();
  for (const bean of given.filter(
    (it) => it && live.includes(it.state) && it.state.node.built !== 'factoryBean',
  )) {
    app.require(
      (identities.get(bean.state) ?? bean) === bean,
      `${bean.state.node.name} has two identities`,
    );
    identities.set(bean.state, bean);
  }
}

function checkDisposal({ app }) {
  for (const { node, isOpen, disposals } of app.instances) {
    const due = isOpen ? 1 : 0;
    // A prototype is disposed only if it failed, or if no caller received it.
    const isRight = node.scope === 'prototype' ? disposals <= due : disposals === due;
    app.require(isRight, `${node.name} was disposed ${disposals} times, not ${due}`);
  }
}

it(
  'settles, builds once and disposes in order, whatever the graph, faults and timing',
  async () => {
    const property = fc.asyncProperty(
      fc.scheduler(),
      specification,
      fc.array(caller, { maxLength: 5 }),
      ending,
      async (scheduler, spec, callers, end) => {
        const result = await exercise(scheduler, spec, callers, end);
        checkIdentity(result, checkFailures(result, spec, end));
        checkDisposal(result);
        expect(result.app.violations).toEqual([]);
      },
    );
    await fc.assert(property, runs(1000));
  },
  timeout,
);
