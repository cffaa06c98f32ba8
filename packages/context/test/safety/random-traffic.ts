// Runs a random wiring from its refresh to its close, with callers and upsets at random moments.
import { AsyncBeanError, BeansError } from '@vernal/context';
import fc from 'fast-check';
import { drain, Fault, weighted } from './random-application.js';
import { RandomContexts } from './random-contexts.js';
import { oneIn } from './random-wiring.js';

/** Asks for one bean, several times over, so that its plan gets compiled. */
const caller = fc.record({
  bean: fc.nat(6),
  times: fc.integer({ min: 1, max: 4 }),
  byKey: fc.boolean(),
  isSync: oneIn(3),
  isAmbient: fc.boolean(),
  isEarly: oneIn(4),
  visit: fc.constantFrom('own', 'own', 'first', 'second'),
});

const upset = fc.record({
  what: weighted({ destroy: 3, redefine: 3, closeVisit: 1, closeContext: 1 }),
  bean: fc.nat(6),
  delay: fc.nat(5),
});

export const callers = fc.array(caller, { minLength: 1, maxLength: 4 });
export const upsets = fc.array(upset, { minLength: 1, maxLength: 2 });

const isReplacement = ({ what }) => what === 'destroy' || what === 'redefine';

class Traffic {
  outcomes = [];
  #shared = {};

  constructor(spec, pause) {
    this.app = new RandomContexts(spec, pause);
    this.ledger = this.app.ledger;
  }

  start() {
    const { parent, child, begun } = this.app;
    this.refreshed = this.track('refresh', async () => {
      await parent.refresh();
      await child?.refresh();
    });
    this.begun = Promise.race([begun.promise, this.refreshed]);
  }

  /** Notes how `work` ends. The promise never rejects. */
  async track(what, work) {
    const outcome = { what };
    this.outcomes.push(outcome);
    try {
      await work();
    } catch (error) {
      outcome.error = error;
    }
    outcome.isSettled = true;
  }

  async call(caller) {
    await (caller.isEarly ? this.begun : this.refreshed);
    for (let count = 0; count < caller.times; count++) {
      await this.app.pause();
      const isOwn = caller.visit === 'own';
      const visit = isOwn ? this.app.openVisit() : this.#sharedVisit(caller.visit);
      await this.track('caller', () => this.#ask(caller, visit));
      if (isOwn) await this.track('close', () => visit.close());
    }
  }

  async upset({ what, bean, delay }) {
    const { app } = this;
    await this.refreshed;
    for (let count = 0; count <= delay; count++) await app.pause();
    const node = app.named[bean % app.named.length];
    const actions = {
      destroy: () => app.contextOf(node).beanFactory.destroySingleton(node.name),
      redefine: () => app.define(node),
      closeVisit: () => this.#shared.first?.close(),
      closeContext: () => app.lowest.close(),
    };
    if (isReplacement({ what })) this.ledger.noteInterruption();
    await this.track('close', actions[what]);
  }

  #sharedVisit(name) {
    return (this.#shared[name] ??= this.app.openVisit());
  }

  /** Gets a bean, and then uses each provider and proxy that it has. */
  async #ask({ bean, byKey, isSync, isAmbient }, visit) {
    const { app, ledger } = this;
    const node = app.named[bean % app.named.length];
    const kind = app.kindOf(node);
    const from = isAmbient ? app.lowest.beanFactory : visit.request;
    const target = byKey ? kind.type : node.name;
    const found = await visit.run(isAmbient, () =>
      from[isSync ? 'getBean' : 'getBeanAsync'](target),
    );
    const life = visit.run(true, () => ledger.receive(node, found));
    ledger.checkDelivered(life, visit);
    for (const handle of life.handles) {
      await app.pause();
      ledger.checkDelivered(await visit.run(true, () => kind.use(life, handle, !isSync)), visit);
    }
  }

  checkOutcomes(mayFail) {
    const { ledger } = this;
    for (const { what, isSettled, error } of this.outcomes) {
      ledger.require(isSettled, `a ${what} never settled`);
      if (error === undefined || (what === 'caller' && error instanceof AsyncBeanError)) continue;
      const isExplained =
        what === 'close'
          ? error.errors?.every((it) => it instanceof Fault)
          : error instanceof BeansError && (error.cause ?? new Fault()) instanceof Fault;
      ledger.require(isExplained, `a ${what} failed with ${error.stack}\n${error.cause?.stack}`);
      ledger.require(mayFail, `a sound wiring failed: ${error.message}`);
    }
  }
}

/** Gives the rules that were broken. */
export async function violationsOf(scheduler, spec, callers, upsets) {
  const traffic = new Traffic(spec, () => scheduler.schedule(Promise.resolve()));
  const { app, ledger } = traffic;
  traffic.start();
  for (const it of callers) void traffic.track('series', () => traffic.call(it));
  for (const it of upsets) void traffic.track('series', () => traffic.upset(it));
  await drain(scheduler);
  ledger.checkAtRest();

  for (const closing of [app.visits, [app.lowest], [app.parent]]) {
    for (const it of closing) void traffic.track('close', () => it.close());
    await drain(scheduler);
  }
  const isSound = spec.shape === 'sound' && spec.faults.length === 0;
  traffic.checkOutcomes(!isSound || upsets.length > 0);
  // Once something is closed, a creation may fail halfway as often as it is tried.
  if (isSound && upsets.every(isReplacement)) ledger.checkMadeAtMost(1 + upsets.length);
  ledger.checkDisposed();
  return ledger.violations;
}
