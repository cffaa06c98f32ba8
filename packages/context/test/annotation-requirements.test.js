import { Advisor, annotatedWith, AutoProxyCreator, PrototypeTargetSource } from '@vernal/aop';
import {
  ApplicationContext,
  Autowired,
  Bean,
  BEAN_POST_PROCESSOR,
  composeAnnotations,
  Configuration,
  createAnnotation,
  describeClass,
  PostConstruct,
  PreDestroy,
  token,
} from '@vernal/context';
import { XmlBeanDefinitionReader } from '@vernal/beans/xml';
import { describe, expect, it } from 'vitest';

const AUDITOR = token('Auditor');
const Audited = createAnnotation('Audited', {
  handledBy: () => AUDITOR,
  hint: 'Call enableAuditing(context).',
  advised: true,
});

function enableAuditing(context, inject = []) {
  const advice = { invoke: (call) => `audited ${call.proceed()}` };
  context.registerBean(Advisor, {
    name: 'auditor',
    provides: [AUDITOR],
    inject,
    factory: () => new Advisor({ pointcut: annotatedWith(Audited), advice }),
  });
}

/** Applies decorators as `experimentalDecorators` would. */
function mark(holder, name, ...decorators) {
  const descriptor = Object.getOwnPropertyDescriptor(holder, name);
  for (const decorator of decorators) decorator(holder, name, descriptor);
}

class Orders {
  place() {
    return 'placed';
  }
  count() {}
}
mark(Orders.prototype, 'place', Audited());

const contextWith = (...steps) => {
  const context = new ApplicationContext({ classes: { Orders, Object } });
  for (const step of steps) step(context);
  return context;
};
const failureOf = (context) => context.refresh().catch((error) => error);
const codesOf = async (context) => (await context.validate()).map(({ code }) => code);

const xml = (body) => (context) =>
  new XmlBeanDefinitionReader(context.beanFactory).loadXml(`<beans>${body}</beans>`);

class Shop {
  orders() {
    return new Orders();
  }
}
mark(Shop.prototype, 'orders', Bean(Orders));
Configuration()(Shop);

class OrdersFactory {
  getObject() {
    return new Orders();
  }
  getObjectType() {
    return Orders;
  }
}

const DECLARED = {
  'a component': (context) => context.register(Orders),
  'a bean': (context) => context.registerBean(Orders),
  'a lazy bean': (context) => context.registerBean(Orders, { lazy: true }),
  'a prototype': (context) => context.registerBean(Orders, { scope: 'prototype' }),
  'a request bean': (context) => context.registerBean(Orders, { scope: 'request' }),
  'a scoped proxy': (it) => it.registerBean(Orders, { scope: 'request', scopedProxy: true }),
  'a @Bean method': (context) => context.register(Shop),
  'a product': (context) => context.registerBean(OrdersFactory, { provides: [Orders] }),
  'a bean in XML': xml('<bean id="orders" class="Orders" lazy-init="true"/>'),
};

describe('an annotation that names its handler', () => {
  it.each(Object.entries(DECLARED))('fails the refresh without it, on %s', async (_, define) => {
    const context = contextWith(define);
    expect(await codesOf(context)).toEqual(['ANNOTATION_NOT_HANDLED']);
    const error = await failureOf(context);
    expect(error.code).toBe('ANNOTATION_NOT_HANDLED');
    expect(error.message).toMatch(/@Audited\(\) on Orders\.place would do nothing.*no Auditor/);
    expect(error.message).toContain('Call enableAuditing(context).');
  });

  it.each(Object.entries(DECLARED))('acts with it, on %s', async (_, define) => {
    const context = contextWith(define, enableAuditing);
    expect(await codesOf(context)).toEqual([]);
    await context.refresh();
    const place = () => context.getBean(Orders).place();
    expect(await context.runInScope('request', place)).toBe('audited placed');
    expect(await context.runInScope('request', place)).toBe('audited placed');
    expect(await codesOf(context)).toEqual([]);
  });

  it('is checked on an inner bean', async () => {
    const body = `<bean id="holder" class="Object" lazy-init="true">
      <constructor-arg><bean class="Orders"/></constructor-arg></bean>`;
    expect((await failureOf(contextWith(xml(body)))).code).toBe('ANNOTATION_NOT_HANDLED');
    await contextWith(xml(body), enableAuditing).refresh();
  });

  it('is checked on a result whose class shows only when it is made', async () => {
    const define = (options) => (context) =>
      context.registerBean(token('Untyped'), {
        name: 'it',
        factory: () => new Orders(),
        ...options,
      });
    expect((await failureOf(contextWith(define()))).code).toBe('ANNOTATION_NOT_HANDLED');

    const context = contextWith(define({ scope: 'prototype' }));
    await context.refresh();
    for (let attempt = 0; attempt < 3; attempt++) {
      expect(() => context.getBean('it')).toThrow(/no Auditor bean/);
    }
  });

  it('says nothing while no bean uses it', async () => {
    const context = contextWith((it) => it.registerBean(Orders, { profile: 'other' }));
    expect(await codesOf(context)).toEqual([]);
    await context.refresh();
  });

  it('leaves an override alone', async () => {
    const context = contextWith(DECLARED['a bean'], (it) => it.override(Orders, new Orders()));
    await context.refresh();
    expect(context.getBean(Orders).place()).toBe('placed');
  });

  it("takes a parent's advisor, but not a parent's post-processor", async () => {
    class Scanner {
      postProcessAfterInitialization() {}
    }
    const Scanned = createAnnotation('Scanned', { handledBy: () => Scanner });
    const Job = describeClass(class Job {}, { annotations: [Scanned()] });
    const parent = contextWith(enableAuditing, (it) => it.registerBean(Scanner));
    await parent.refresh();

    const child = new ApplicationContext({ parent });
    child.registerBean(Orders);
    await child.refresh();
    expect(child.getBean(Orders).place()).toBe('audited placed');

    const other = new ApplicationContext({ parent });
    other.registerBean(Job);
    expect(await codesOf(other)).toEqual(['ANNOTATION_NOT_HANDLED']);
    expect((await failureOf(other)).message).toContain("A parent's does not process");
  });

  it('can choose the handler by the options of each use, also in a composed decorator', async () => {
    const [MAIN, REPORTS] = [token('Main'), token('Reports')];
    const Uses = createAnnotation('Uses', { handledBy: ({ database = MAIN }) => database });
    const both = composeAnnotations(Uses(), composeAnnotations(Uses({ database: REPORTS })));
    const Job = describeClass(class Job {}, { annotations: [both] });
    const context = contextWith((it) => it.registerBean(Job));
    context.registerSingleton(MAIN, {});
    expect((await failureOf(context)).message).toContain('no Reports bean');
    expect(() => composeAnnotations(Uses)).toThrow(/that have been called/);
  });

  it('refuses malformed requirements', () => {
    expect(() => createAnnotation('A', { handleBy: () => AUDITOR })).toThrow(/'handledBy'\?/);
    expect(() => createAnnotation('A', { handledBy: Orders })).toThrow(/as \(\) => Key/);
    expect(() => createAnnotation('A', { handledBy: AUDITOR })).toThrow(/must be a function/);
    expect(() => createAnnotation('A', 'hint')).toThrow(/must be an object/);
  });
});

describe('an annotation that needs advice', () => {
  const places = {
    'a static member': (type) => mark(type, 'create', Audited()),
    'a getter': (type) => mark(type.prototype, 'size', Audited()),
    'a field': (type) => mark(type.prototype, 'handler', Audited()),
    'an init method': (type) => mark(type.prototype, 'run', Audited(), PostConstruct()),
    'a destroy method': (type) => mark(type.prototype, 'run', Audited(), PreDestroy()),
  };
  const classWith = (marking) => {
    class Stock {
      static create() {}
      handler = () => {};
      get size() {
        return 0;
      }
      run() {}
    }
    marking(Stock);
    return Stock;
  };

  it.each(Object.entries(places))('is refused on %s', async (place, marking) => {
    const type = classWith(marking);
    const context = contextWith(enableAuditing, (it) => it.registerBean(type, { lazy: true }));
    expect(await codesOf(context)).toEqual(['ANNOTATION_NOT_ADVISED']);
    expect((await failureOf(context)).message).toContain(`it marks ${place}`);
  });

  it("is refused on a definition's init method, but may be on the class", async () => {
    const define = (marking) => (it) => it.registerBean(classWith(marking), { initMethod: 'run' });
    const onMethod = define((type) => mark(type.prototype, 'run', Audited()));
    expect((await failureOf(contextWith(enableAuditing, onMethod))).message).toContain('an init');
    await contextWith(enableAuditing, define(Audited())).refresh();
  });

  it('is refused where no pointcut matches', async () => {
    const context = contextWith(DECLARED['a bean'], (it) => it.registerSingleton(AUDITOR, {}));
    expect(await codesOf(context)).toEqual(['ANNOTATION_NOT_ADVISED']);
    expect((await failureOf(context)).message).toContain('no advice applies there');
  });

  it('is refused on an object that is given to registerSingleton', async () => {
    const context = contextWith(enableAuditing, (it) => it.registerSingleton('it', new Orders()));
    expect(await codesOf(context)).toEqual(['ANNOTATION_NOT_ADVISED']);
    expect((await failureOf(context)).message).toContain('registerSingleton() gets no proxy');
  });

  it.each(['singleton', 'prototype'])(
    'is refused on a %s that is made too early',
    async (scope) => {
      const context = contextWith(enableAuditing, (it) => it.registerBean(Orders, { scope }));
      context.registerBean(BEAN_POST_PROCESSOR, {
        inject: [Orders],
        order: 1,
        factory: () => ({}),
      });
      expect(await codesOf(context)).toEqual(['ANNOTATION_NOT_ADVISED']);
      expect((await failureOf(context)).message).toContain('before the advice is in place');
    },
  );

  it.each([false, true])('is refused on what its advisor needs (other advice: %s)', async (has) => {
    const context = contextWith(DECLARED['a bean']);
    if (has) context.registerSingleton('log', new Advisor({ advice: { before() {} } }));
    enableAuditing(context, [Orders]);
    expect(await codesOf(context)).toEqual(['ANNOTATION_NOT_ADVISED']);
    expect((await failureOf(context)).message).toContain('before the advice is in place');
  });

  it('acts on what an unordered post-processor needs', async () => {
    const context = contextWith(enableAuditing, DECLARED['a bean']);
    context.registerBean(BEAN_POST_PROCESSOR, { inject: [Orders], factory: () => ({}) });
    expect(await codesOf(context)).toEqual([]);
    await context.refresh();
    expect(context.getBean(Orders).place()).toBe('audited placed');
  });

  it('acts in a cycle, and on a method that overrides the marked one', async () => {
    class Special extends Orders {
      place() {
        return `specially ${super.place()}`;
      }
    }
    class Billing {}
    mark(Special.prototype, 'billing', Autowired(Billing));
    mark(Billing.prototype, 'orders', Autowired(Special));
    const context = contextWith(enableAuditing, (it) => it.register(Special, Billing));
    await context.refresh();
    expect(context.getBean(Billing).orders.place()).toBe('audited specially placed');
  });

  it("acts under the application's own creator, also through a target source", async () => {
    const targetSource = (type, _, create) =>
      type === Orders ? new PrototypeTargetSource(type, create) : undefined;
    const context = contextWith(enableAuditing, DECLARED['a bean']);
    context.registerBean(AutoProxyCreator, {
      factory: () => new AutoProxyCreator(undefined, { targetSource }),
    });
    await context.refresh();
    expect(context.getBean(Orders).place()).toBe('audited placed');
  });
});
