// Turns a node of a random wiring into a class and a definition, whose instances report to a ledger.
import {
  all,
  AsyncBeanError,
  Autowired,
  inner,
  lazy,
  PostConstruct,
  PreDestroy,
  provider,
  ref,
  token,
} from '@vernal/context';
import { Fault } from './random-application.js';

/** A bean that cannot wait does without. */
function ignoreAsync(error) {
  if (!(error instanceof AsyncBeanError)) throw error;
}

/** What a proxy stands for at this moment. */
const resolved = ({ life }) => ({ life, isResolved: true });

export class BeanKind {
  #calls = new Map();
  #keys = [];

  /** `app` has the `ledger`, the `faults`, the other kinds, and `pause()`. */
  constructor(node, app) {
    Object.assign(this, { node, app, ledger: app.ledger });
    this.type = this.#declareClass();
  }

  /** Decorates the class. All kinds are linked before any is defined. */
  link() {
    this.inputs = { argument: [], field: [], property: [] };
    for (const [site, inputs] of Object.entries(this.inputs)) {
      const edges = this.node.edges.filter((it) => it.site === site);
      const listed = edges.filter((it) => it.via === 'all');
      inputs.push(...edges.filter((it) => it.via !== 'all').map((it) => this.#single(it)));
      if (listed.length > 0) inputs.push(this.#list(listed));
    }
    for (const site of ['field', 'property']) {
      this.inputs[site].forEach((input, at) => {
        const set = (life, value) => this.#set(life, input, value);
        Object.defineProperty(this.type.prototype, site + at, {
          set(value) {
            set(this.life, value);
          },
        });
        if (site === 'field') Autowired(input.entry())(this.type.prototype, site + at);
      });
    }
  }

  definition() {
    const { node, type, inputs } = this;
    const properties = inputs.property.map(({ entry }, at) => [`property${at}`, entry()]);
    return {
      ...(node.built === 'class' ? { class: type } : { factory: this.#factory() }),
      ...(!node.owner && { scope: node.scope, lazy: node.lazy, scopedProxy: node.scopedProxy }),
      provides: [type, ...this.#keys],
      inject: inputs.argument.map(({ entry }) => entry()),
      ...(properties.length > 0 && { properties: Object.fromEntries(properties) }),
    };
  }

  /** Gets the bean behind a provider or a proxy. With `mayWait`, the result may be a promise. */
  use(life, { edge, handle }, mayWait) {
    const hold = (bean) =>
      this.ledger.hold(
        life,
        edge,
        edge.via === 'lazy' || edge.to.scopedProxy ? resolved(bean) : bean,
      );
    if (edge.via !== 'provider') return hold(handle);
    return mayWait ? handle.getObjectAsync().then(hold) : hold(handle.getObject());
  }

  /** The last step of a bean, if the wiring has a processor. */
  process(life) {
    this.#mayFail('hook');
    life.isFinished = true;
  }

  #declareClass() {
    const { callbacks, built } = this.node;
    const construct = (args) => this.#build(built === 'class' ? this.#begin(args) : args[0]);
    const [init, dispose] = [this.#init(), (life) => this.#dispose(life)];
    class Bean {
      constructor(...args) {
        this.life = construct(args);
      }
      work() {}
    }
    const add = (name, step) =>
      (Bean.prototype[name] = function () {
        return step(this.life);
      });
    const decorate = (decorator, name, step) =>
      decorator(Bean.prototype, name, { value: add(name, step) });
    if (callbacks === 'methods') add('afterPropertiesSet', init);
    if (callbacks === 'methods' || callbacks === 'disposer') add(Symbol.asyncDispose, dispose);
    if (callbacks === 'decorators') {
      decorate(PostConstruct(), 'open', init);
      decorate(PreDestroy(), 'shut', dispose);
    }
    return Bean;
  }

  /** An input has its `entry()` in the definition, and can `take` what is injected for that. */
  #single(edge) {
    const target = this.app.kindOf(edge.to);
    const entries = {
      name: () => ref(edge.to.name),
      key: () => target.type,
      provider: () => provider(target.type),
      lazy: () => lazy(target.type),
      inner: () => inner(target.definition()),
    };
    return { entry: entries[edge.via], take: (life, value) => this.#take(life, edge, value) };
  }

  #list(edges) {
    const group = token('Group');
    for (const { to } of edges) this.app.kindOf(to).#keys.push(group);
    const take = (life, values) => {
      this.ledger.require(values.length === edges.length, `${life.name} got a wrong list`);
      for (const edge of edges) {
        const { type } = this.app.kindOf(edge.to);
        const value = values.find((it) => it instanceof type);
        this.#take(life, edge, value);
      }
    };
    return { entry: () => all(group), take };
  }

  #take(life, edge, value) {
    if (edge.isDeferred) life.handles.push({ edge, handle: value });
    else this.ledger.hold(life, edge, value);
  }

  #begin(args) {
    const life = this.ledger.begin(this.node, this.app.currentVisit());
    life.unset = this.inputs.field.length + this.inputs.property.length;
    this.inputs.argument.forEach((input, at) => input.take(life, args[at]));
    return life;
  }

  #build(life) {
    this.#mayFail('build');
    life.isOpen = this.node.built === 'factory';
    this.#advance(life);
    return life;
  }

  #set(life, input, value) {
    input.take(life, value);
    this.#mayFail('set');
    life.unset--;
    this.#advance(life);
  }

  #advance(life) {
    if (life.unset > 0 || (this.node.hasInit && !life.isInitialized)) return;
    life.isFinished = !this.app.hasProcessor;
    life.isOpen ||= life.isFinished;
  }

  #factory() {
    const make = this.#step('inFactory', this.node.factoryTiming, (life) => new this.type(life));
    return this.node.factoryTiming === 'async'
      ? async (...args) => make(this.#begin(args))
      : (...args) => make(this.#begin(args));
  }

  #init() {
    return this.#step('inInit', this.node.initTiming, (life) => {
      this.ledger.require(life.unset === 0, `${life.name} was initialized before it was populated`);
      this.ledger.require(!life.isInitialized, `${life.name} was initialized twice`);
      this.#mayFail('init');
      life.isOpen = life.isInitialized = true;
      this.#advance(life);
    });
  }

  /** A step that gets the beans that it is to get, and then ends. */
  #step(site, timing, end) {
    return (life) => {
      const isLate = timing === 'late' && this.#count(site) >= this.node.promisesFrom;
      const fetches = this.#fetches(life, site);
      if (timing === 'async' || isLate) return this.#waitFor(fetches).then(() => end(life));
      for (const fetch of timing === 'sync' ? fetches : []) {
        try {
          fetch(false);
        } catch (error) {
          ignoreAsync(error);
        }
      }
      return end(life);
    };
  }

  async #waitFor(fetches) {
    await this.app.pause();
    for (const fetch of fetches) {
      try {
        await fetch(true);
      } catch (error) {
        ignoreAsync(error);
      }
      await this.app.pause();
    }
  }

  #fetches(life, site) {
    const lookups = this.node.edges.filter((edge) => edge.site === site);
    const handles = life.handles.filter(({ edge }) => edge.isEager && site === 'inInit');
    return [
      ...lookups.map((edge) => (mayWait) => this.#lookUp(life, edge, mayWait)),
      ...handles.map((handle) => (mayWait) => this.use(life, handle, mayWait)),
    ];
  }

  #lookUp(life, edge, mayWait) {
    const { beanFactory } = this.app.contextOf(this.node);
    const target = edge.via === 'name' ? edge.to.name : this.app.kindOf(edge.to).type;
    const hold = (bean) =>
      this.ledger.hold(life, edge, edge.to.scopedProxy ? resolved(bean) : bean);
    return mayWait
      ? beanFactory.getBeanAsync(target).then(hold)
      : hold(beanFactory.getBean(target));
  }

  #dispose(life) {
    this.ledger.beginDisposal(life);
    const close = () => {
      life.isClosed = true;
      this.#mayFail('dispose');
    };
    return this.node.asyncDispose ? this.app.pause().then(close) : close();
  }

  #mayFail(step) {
    const call = this.#count(step);
    const isDue = (it) => it.step === step && (it.nth === 'every' || it.nth === call);
    if (this.app.faultsOf(this.node).some(isDue)) throw new Fault(`${this.node.name} ${step}`);
  }

  #count(step) {
    return this.#calls.set(step, (this.#calls.get(step) ?? 0) + 1).get(step);
  }
}
