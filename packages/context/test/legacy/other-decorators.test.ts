// The decorators here do what those of other libraries do under `experimentalDecorators`.
import 'reflect-metadata';
import { Advisor, annotatedWith, type Advice, type PointcutLike } from '@vernal/aop';
import {
  ApplicationContext,
  Autowired,
  Bean,
  Configuration,
  createAnnotation,
  PostConstruct,
  Service,
} from '@vernal/context';
import { describe, expect, it } from 'vitest';

type Type = new (...args: never[]) => object;
type Wrap = <T extends Type>(type: T) => T;
type Callable = (...args: unknown[]) => unknown;

const subclassOf = (base: Type): Type => class extends base {};

const CLASS_WRAPPERS = {
  'an anonymous subclass': subclassOf,
  'a subclass of the same name': (base: Type) =>
    Object.defineProperty(subclassOf(base), 'name', { value: base.name }),
  'a subclass that overrides each method': (base: Type) => {
    const wrapper = subclassOf(base);
    wrapper.prototype.wipe = function (...args: unknown[]) {
      return base.prototype.wipe.apply(this, args);
    };
    return wrapper;
  },
  'a Proxy': (base: Type) => new Proxy(base, {}),
  'a function with the same prototype': (base: Type) => {
    const wrapper = function (...args: never[]) {
      return new base(...args);
    };
    wrapper.prototype = base.prototype;
    return wrapper;
  },
} as unknown as Record<string, Wrap>;

const Timed: MethodDecorator = (_, __, descriptor: PropertyDescriptor) => ({
  ...descriptor,
  value(...args: unknown[]) {
    return descriptor.value.apply(this, args);
  },
});

const Bound: MethodDecorator = (_, name, { value }: PropertyDescriptor) => ({
  configurable: true,
  get() {
    const bound = value.bind(this);
    Object.defineProperty(this, name, { value: bound, configurable: true });
    return bound;
  },
});

const AdminOnly = createAnnotation('AdminOnly');
const DENY: Advice = {
  before() {
    throw new Error('denied');
  },
};

class Clock {}

async function started(types: Type[], pointcut?: PointcutLike, advice = DENY, classes = {}) {
  const warnings: string[] = [];
  const logger = { warn: (message: string) => warnings.push(message), error() {} };
  const context = new ApplicationContext({ logger, classes });
  if (pointcut) context.registerBean(Advisor, { factory: () => new Advisor({ pointcut, advice }) });
  context.register(Clock, ...types);
  await context.refresh();
  return { context, warnings };
}

describe.each(Object.entries(CLASS_WRAPPERS))('a class that is wrapped by %s', (_, Wrapped) => {
  @Wrapped
  @Service({ scope: 'prototype' })
  class Inner {
    @Autowired(Clock) field!: Clock;
    constructor(readonly argument: Clock) {}
    @AdminOnly() wipe() {}
  }

  @Service({ scope: 'prototype' })
  @Wrapped
  class Outer {
    @Autowired(Clock) field!: Clock;
    constructor(readonly argument: Clock) {}
    @AdminOnly() wipe() {}
  }

  it.each([
    ['inner', Inner],
    ['outer', Outer],
  ])('keeps its name, scope, injections and advice (%s)', async (name, type) => {
    const { context, warnings } = await started([type], annotatedWith(AdminOnly));
    const bean = context.getBean(type);
    expect(bean).not.toBe(context.getBean(name));
    expect(bean.field).toBeInstanceOf(Clock);
    expect(bean.argument).toBeInstanceOf(Clock);
    expect(() => bean.wipe()).toThrow('denied');
    expect(warnings).toEqual([]);
  });

  it.each(['within(shop..*)', 'execution(* shop.Inner.wipe())'])(
    'keeps its name in %s',
    async (pointcut) => {
      const { context } = await started([Inner], pointcut, DENY, { 'shop.Inner': Inner });
      expect(() => context.getBean(Inner).wipe()).toThrow('denied');
    },
  );

  it('keeps its profile', async () => {
    @Wrapped
    @Service({ profile: 'test' })
    class Fake {}
    expect((await started([Fake])).context.containsBean(Fake)).toBe(false);
  });

  it.each(['within(Admin)', '@within(AdminOnly)', '@target(AdminOnly)', 'execution(* Admin.*(*))'])(
    'is matched by %s',
    async (pointcut) => {
      @Wrapped
      @AdminOnly()
      class Admin {
        wipe(_table: string) {}
      }
      const { context } = await started([Admin], pointcut);
      expect(() => context.getBean(Admin).wipe('users')).toThrow('denied');
    },
  );
});

it('warns of the options that a subclass with a name of its own does not get', async () => {
  const Traced = ((base: Type) => class Tracing extends base {}) as Wrap;
  @Traced
  @Service({ scope: 'request' })
  class Cart {}
  const { warnings } = await started([Cart]);
  expect(warnings).toEqual([expect.stringMatching(/inherit the scope of @Service\(\) on Cart/)]);
});

describe.each(Object.entries({ Timed, Bound }))('a method that %s has replaced', (_, Other) => {
  class Admin {
    @Other @AdminOnly() inner(_table: string) {}
    @AdminOnly() @Other outer(_table: string) {}
    @Other plain(_table: string) {}
    @Other @AdminOnly() async later() {
      return 'done';
    }
  }

  it('keeps its guard, on each call', async () => {
    const admin = (await started([Admin], annotatedWith(AdminOnly))).context.getBean(Admin);
    for (const name of ['inner', 'outer', 'inner', 'outer'] as const) {
      expect(() => admin[name]('users')).toThrow('denied');
    }
    expect(admin.plain('users')).toBeUndefined();
  });

  it.each(['plain', 'inner', 'outer'])(
    'is matched by its name and parameters: %s',
    async (name) => {
      const { context } = await started([Admin], `execution(* Admin.${name}(*))`);
      const admin = context.getBean(Admin) as unknown as Record<string, Callable>;
      expect(() => admin[name]!('users')).toThrow('denied');
    },
  );

  it('still waits for async before advice', async () => {
    const advice = { before: async () => {} };
    const { context } = await started([Admin], annotatedWith(AdminOnly), advice);
    expect(await context.getBean(Admin).later()).toBe('done');
  });

  it('is still injected, initialized and managed', async () => {
    class Pool {}
    @Configuration()
    class Setup {
      steps: unknown[] = [];
      @Autowired() @Other use(clock: Clock) {
        this.steps.push(clock);
      }
      @PostConstruct() @Other open() {
        this.steps.push('open');
      }
      @Bean(Pool) @Other pool() {
        this.steps.push('pool');
        return new Pool();
      }
    }
    const { context } = await started([Setup]);
    const setup = context.getBean(Setup);
    expect(setup.pool()).toBe(context.getBean(Pool));
    expect(setup.steps).toEqual([context.getBean(Clock), 'open', 'pool']);
  });

  it('is refused if a parameter names no bean', async () => {
    class Shop {
      @Bean() @Other orders(_rule: { allows(): boolean }, _clock: Clock) {}
    }
    await expect(started([Shop])).rejects.toThrow(/what to pass as argument 0/);
  });
});

it('refuses an annotation that needs advice on a getter that a decorator has wrapped', async () => {
  const Guarded = createAnnotation('Guarded', { advised: true });
  const Memoized: MethodDecorator = (_, __, { get }: PropertyDescriptor) => ({
    get() {
      return get!.call(this);
    },
  });
  class Stock {
    @Guarded() @Memoized get size() {
      return 1;
    }
  }
  await expect(started([Stock], annotatedWith(Guarded))).rejects.toThrow(
    /Stock.size would do nothing/,
  );
});
