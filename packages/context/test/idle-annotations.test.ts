import { annotatedWith, Aspect, Before, ProxyFactory } from '@vernal/aop';
import { ApplicationContext, Component, createAnnotation, PostConstruct } from '@vernal/context';
import { describe, expect, it } from 'vitest';

/** A library's annotation and its aspect. Each test has its own, since aspects are remembered. */
function library(options: { profile?: string } = {}) {
  const Timed = createAnnotation('Timed');
  @Aspect()
  @Component(options)
  class Timer {
    @Before(annotatedWith(Timed).and('execution(* *(..))')) start() {}
  }
  class Orders {
    @Timed() place() {}
  }
  return { Timed, Timer, Orders };
}

async function reportOf(setUp: (context: ApplicationContext) => void, parent?: ApplicationContext) {
  const logged: string[] = [];
  const logger = { warn: (message: string) => logged.push(message), error() {} };
  const context = new ApplicationContext({ logger, parent });
  setUp(context);
  const listed = await context.validate();
  await context.refresh();
  return { codes: listed.map(({ code }) => code), listed: listed.map((it) => it.message), logged };
}

describe('advice that cannot apply', () => {
  it('is listed and logged for a #private and an init method', async () => {
    const { Timed, Timer, Orders } = library();
    class Receipts {
      @Timed() #mail() {}
      @PostConstruct() @Timed() open() {
        this.#mail();
      }
      @Timed() handler = () => {};
    }
    const { codes, listed, logged } = await reportOf((it) => it.register(Timer, Orders, Receipts));
    expect(codes).toEqual(['ADVICE_CANNOT_APPLY', 'ADVICE_CANNOT_APPLY']);
    expect(listed[0]).toMatch(/@Timed\(\) on Receipts.#mail gets no advice: it marks a #private/);
    expect(listed[1]).toMatch(/Receipts.open gets no advice: it marks an init method/);
    expect(logged).toEqual(listed);
  });

  it('is listed for a pointcut that matches only an init method', async () => {
    class Pool {
      connect() {}
      query() {}
    }
    const reportFor = (pointcut: string) => {
      @Aspect()
      class Retries {
        @Before(pointcut) retry() {}
      }
      return reportOf((context) => {
        context.registerBean(Retries);
        context.registerBean(Pool, { initMethod: 'connect' });
      });
    };
    expect((await reportFor('execution(* connect())')).listed).toEqual([
      expect.stringMatching(/'retries.retry' matches only Pool.connect, an init method/),
    ]);
    expect((await reportFor('within(Pool)')).listed).toEqual([]);
  });

  it('is refused on a #private method if the annotation requires advice', async () => {
    const Guarded = createAnnotation('Guarded', { advised: true });
    class Admin {
      @Guarded() #wipe() {}
      run() {
        this.#wipe();
      }
    }
    await expect(reportOf((it) => it.register(Admin))).rejects.toThrow(
      /marks a #private member[^]*another bean.*A call on 'this' gets no advice/,
    );
  });
});

describe('an annotation whose aspect was never registered', () => {
  const NOTHING = { codes: [], listed: [], logged: [] };

  it('is listed and logged', async () => {
    const { Orders } = library();
    const { codes, listed, logged } = await reportOf((it) => it.register(Orders));
    expect(codes).toEqual(['UNREGISTERED_ASPECT']);
    expect(listed[0]).toMatch(/Orders.place gets no advice: its aspect Timer is no bean/);
    expect(logged).toEqual(listed);
  });

  it('is no matter while no bean uses it, or if no aspect asks for it', async () => {
    library();
    const Column = createAnnotation('Column');
    class Row {
      @Column() #id = 1;
      @Column() get id() {
        return this.#id;
      }
    }
    expect(await reportOf((it) => it.register(Row))).toEqual(NOTHING);
  });

  it('is not one whose aspect a profile leaves out', async () => {
    const { Timer, Orders } = library({ profile: 'production' });
    expect(await reportOf((it) => it.register(Timer, Orders))).toEqual(NOTHING);
  });

  it("is not one whose aspect is a parent's", async () => {
    const { Timer, Orders } = library();
    const parent = new ApplicationContext();
    parent.register(Timer);
    await parent.refresh();
    expect(await reportOf((it) => it.register(Orders), parent)).toEqual(NOTHING);
  });

  it('is not one whose aspect a factory applies by hand', async () => {
    const { Timer, Orders } = library();
    const factory = () => new ProxyFactory(new Orders()).addAspect(new Timer()).getProxy();
    expect(await reportOf((it) => it.registerBean(Orders, { factory }))).toEqual(NOTHING);
  });
});
