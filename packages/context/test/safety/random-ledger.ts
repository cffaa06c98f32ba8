// What has happened to each instance of a random wiring, and the rules that must hold of it.
import { isEager, reaches } from './random-wiring.js';

/** More than any wiring needs, so only a cycle that nothing detects gets here. */
const MOST_INSTANCES = 20_000;

const isInjected = (edge) => !edge.isLookup && !edge.isDeferred;

/** Spring records no dependency for a lookup in an init method. */
const isDependency = (edge) => edge.site !== 'inInit';

/** The life of one instance. */
class Life {
  /** The `{ edge, life }` of each bean that it has got. */
  held = [];
  /** The `{ edge, handle }` of each provider or proxy that it was given. */
  handles = [];
  disposals = 0;

  constructor(node, visit) {
    Object.assign(this, { node, visit, name: node.name });
  }

  /** Itself and all that it holds, directly or not, by edges of one kind. */
  closure(follows) {
    const found = new Set([this]);
    for (const at of found)
      for (const { edge, life } of at.held) if (follows(edge)) found.add(life);
    return [...found];
  }

  get isAlive() {
    return this.isFinished && this.node.hasDisposer && this.disposals === 0;
  }
}

export class Ledger {
  lives = [];
  violations = [];

  require(condition, message) {
    if (!condition && !this.violations.includes(message)) this.violations.push(message);
  }

  begin(node, visit) {
    this.require(this.lives.length < MOST_INSTANCES, 'beans were made without end');
    if (this.lives.length >= MOST_INSTANCES) throw new Error('Too many instances.');
    this.lives.push(new Life(node, visit));
    return this.lives.at(-1);
  }

  /** Notes that a bean got another, and that it is the right one. */
  hold(holder, edge, bean) {
    const life = this.receive(edge.to, bean);
    // During a close all singletons stay visible, so a provider can give one that is being disposed.
    const isTooLate = edge.isDeferred && life.disposals > 0;
    holder.held.push({ edge: isTooLate ? { ...edge, isTooLate } : edge, life });
    const isInCycle = reaches(edge.to, edge.from, isEager) && !holder.isFinished;
    this.require(life.isFinished || isInCycle, `${holder.name} got ${life.name} unfinished`);
    return life;
  }

  /** Notes that somebody was given a bean. A proxy that stands for many has no identity to compare. */
  receive(node, bean) {
    const { life } = bean;
    life.wasReceived = true;
    this.require(life.node === node, `${life.name} was given for ${node.name}`);
    if (!node.scopedProxy && !bean.isResolved)
      this.require((life.identity ??= bean) === bean, `${life.name} has two identities`);
    return life;
  }

  /** What a caller outside any creation is given is finished, and so is all that it was injected with. */
  checkDelivered(life, visit) {
    for (const it of life.closure(isInjected)) {
      this.require(it.isFinished, `a caller saw ${it.name} unfinished`);
      const injected = it.held.filter(({ edge }) => isInjected(edge));
      const due = it.node.edges.filter(isInjected);
      this.require(injected.length === due.length, `${it.name} lacks a dependency`);
    }
    if (life.node.scope !== 'request' && life.node.scope !== 'tenant') return;
    this.require(life.visit === visit, `a caller got the ${life.name} of another scope`);
  }

  /** Nothing waits for a creation that is given up, so that bean may be disposed after what it holds. */
  noteInterruption() {
    for (const life of this.lives) life.hasSeenUpset = true;
    for (const life of this.lives) life.mayBeLate ||= !life.isFinished;
  }

  beginDisposal(life) {
    life.disposals++;
    for (const holder of this.lives) {
      if (holder === life || holder.isClosed || !mustCloseFirst(holder, life)) continue;
      this.require(false, `${life.name} was disposed before its dependent ${holder.name}`);
    }
  }

  /** With no work in flight: a place has one bean at most, and no singleton holds a disposed one. */
  checkAtRest() {
    const alive = this.lives.filter((it) => it.isAlive && it.node.scope !== 'prototype');
    for (const life of alive) {
      const rivals = alive.filter((it) => isSamePlace(it, life));
      this.require(rivals.length === 1, `two ${life.name} were alive`);
      if (life.node.scope !== 'singleton') continue;
      const isHeldAlike = (edge) => isInjected(edge) && isManagedAlike(edge.to, life.node);
      for (const it of life.closure(isHeldAlike))
        this.require(it.disposals === 0, `${life.name} outlived ${it.name}, which it holds`);
    }
  }

  checkMadeAtMost(times) {
    for (const life of this.lives.filter(({ node }) => node.scope !== 'prototype')) {
      const { length } = this.lives.filter((it) => isSamePlace(it, life));
      this.require(length <= times, `${life.name} was made ${length} times`);
    }
  }

  /** Once everything is closed. */
  checkDisposed() {
    for (const life of this.lives.filter(({ node }) => node.hasDisposer)) {
      const allowed = this.#disposalsDue(life);
      const { name, disposals } = life;
      this.require(allowed.includes(disposals), `${name} was disposed ${disposals} times`);
    }
  }

  #disposalsDue(life) {
    const { node } = life;
    // A class with no init method has no moment at which it opens anything, until it is finished.
    if (!life.isOpen) return node.hasInit || node.built === 'factory' ? [0] : [0, 1];
    return node.scope === 'prototype' ? this.#isOwnerless(life).map(Number) : [1];
  }

  /** Whether the container must clean up after it. Both answers, if the ledger cannot tell. */
  #isOwnerless(life) {
    if (!life.isFinished) return [true];
    const { node } = life;
    const isPart = ({ edge, life: held }) => held === life && isInjected(edge);
    const holder = this.lives.find(({ held }) => held.some(isPart));
    // A bean whose own steps have all ended can still fail, with its cycle or by an upset.
    if (node.scope !== 'prototype' && !node.owner) return [false, true];
    if (!holder) return [!life.wasReceived];
    // A holder's disposer is in charge of the prototypes that it was given, but not of inner beans.
    return holder.disposals > 0 && !node.owner ? [false] : this.#isOwnerless(holder);
  }
}

function isSamePlace(a, b) {
  return a.node === b.node && (a.node.scope === 'singleton' || a.visit === b.visit);
}

/** Whether one `close()` is in charge of both. */
function isManagedAlike(a, b) {
  return a.scope === b.scope && (a.scope !== 'singleton' || a.inChild === b.inChild);
}

function mustCloseFirst(holder, life) {
  const { node } = holder;
  if (!holder.isOpen || !node.hasDisposer || holder.mayBeLate) return false;
  if (!isManagedAlike(node, life.node)) return false;
  if (node.scope === 'prototype' && node.root !== life.node.root) return false;
  // A failed bean's inner beans go with it, and it does not wait for the rest of its cycle.
  const isFailedOwner = (it) => it.node.root === life.node.root && !it.isFinished;
  if (
    life.node.owner &&
    reaches(life.node.root, node, isEager) &&
    holder.closure(isDependency).some(isFailedOwner)
  )
    return false;
  // A bean of another scope is shared with others, so what that goes on to get is not the holder's.
  const isOwn = (edge) =>
    isDependency(edge) && !edge.isTooLate && [node.scope, 'prototype'].includes(edge.to.scope);
  const holds = (follows) => holder.closure((edge) => isOwn(edge) && follows(edge)).includes(life);
  if (holds((edge) => !edge.isDeferred)) return !reaches(life.node, node, isEager);
  // A custom scope is told of a bean when that is made, and cannot learn of a later use.
  if (node.scope === 'tenant' || reaches(life.node, node)) return false;
  // To destroy one singleton spares those that hold only a scoped proxy of a bean that needs it.
  if (life.hasSeenUpset && !holds((edge) => !edge.to.scopedProxy)) return false;
  // A provider or proxy that is there to break a cycle gives no order.
  return holds((edge) => !edge.isDeferred || !reaches(edge.to, edge.from));
}
