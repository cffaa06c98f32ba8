import { execFileSync } from 'node:child_process';
import { build } from 'esbuild';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { recordingLogger } from './support/context.js';

/** Bundles a program with the packages' source, and gives the packages that it leads to. */
async function bundle(contents) {
  const { metafile, outputFiles } = await build({
    stdin: { contents, resolveDir: import.meta.dirname },
    tsconfig: `${import.meta.dirname}/../../../tsconfig.json`,
    bundle: true,
    minify: true,
    metafile: true,
    format: 'esm',
    write: false,
  });
  const packagesIn = (files) =>
    [...new Set(Object.keys(files).flatMap((it) => /(\w+)\/src\//.exec(it)?.[1] ?? []))].sort();
  return {
    imported: packagesIn(metafile.inputs),
    kept: packagesIn(Object.values(metafile.outputs)[0].inputs),
    run: () =>
      `${execFileSync(process.execPath, ['--input-type=module'], { input: outputFiles[0].text })}`,
  };
}

describe('bundles', () => {
  test('no import of the main entry, static or dynamic, leads to @vernal/aop', async () => {
    const { imported } = await bundle("export * from '@vernal/context';");
    expect(imported).toEqual(['beans', 'context', 'core', 'expression']);
  });

  test('a ProxyFactory comes without the container', async () => {
    const { kept } = await bundle("export { ProxyFactory } from '@vernal/aop';");
    expect(kept).toEqual(['aop', 'core']);
  });

  test('a minified application that only names Advisor before the refresh gets its advice', async () => {
    const { run } = await bundle(`
      import { Advisor } from '@vernal/aop';
      import { ApplicationContext } from '@vernal/context';
      class Orders { place() { return 'raw'; } }
      const context = new ApplicationContext();
      context.registerBean(Orders);
      context.registerBean(Advisor, {
        factory: () => new Advisor({ advice: { invoke: () => 'advised' } }),
      });
      await context.refresh();
      console.log(context.getBean(Orders).place());
    `);
    expect(run()).toBe('advised\n');
  });
});

describe('the first use of AOP in a process', () => {
  let vernal, aop, context, warnings, Orders;

  beforeEach(async () => {
    vi.resetModules();
    [vernal, aop] = [await import('@vernal/context'), await import('@vernal/aop')];
    const { warnings: logged, ...logger } = recordingLogger();
    warnings = logged;
    context = new vernal.ApplicationContext({ logger });
    Orders = class Orders {
      place() {
        return 'raw';
      }
    };
  });

  const options = {
    pointcut: 'execution(* place(..))',
    advice: { invoke: (call) => `${call.proceed()}, advised` },
  };
  const factory = () => new aop.Advisor(options);
  const placed = (from = context) => from.getBean(Orders).place();
  const adviceOfOrders = () => context.describe().beans.find(({ name }) => name === 'orders');

  function classWithAdvice(pointcut = options.pointcut) {
    class Audit {
      run(call) {
        return `${call.proceed()}, advised`;
      }
    }
    const { prototype } = Audit;
    aop.Around(pointcut)(prototype, 'run', Object.getOwnPropertyDescriptor(prototype, 'run'));
    return Audit;
  }

  test.each([
    ['its key', () => context.registerBean(aop.Advisor, { factory })],
    [
      'provides',
      () => context.registerBean(vernal.token('a'), { factory, provides: [aop.Advisor] }),
    ],
    [
      'a subclass',
      () => context.registerBean(class Timing extends aop.Advisor {}, { inject: [options] }),
    ],
    [
      "a FactoryBean's product",
      () =>
        context.registerBeanDefinition('timing', {
          class: class {
            getObject() {
              return factory();
            }
            getObjectType() {
              return aop.Advisor;
            }
          },
          provides: [aop.Advisor],
        }),
    ],
    ['an instance', () => context.registerSingleton('timing', factory())],
    [
      'a factory post-processor',
      () =>
        context.addBeanFactoryPostProcessor({
          postProcessBeanFactory: (beans) => void beans.registerBean(aop.Advisor, { factory }),
        }),
    ],
  ])('an advisor that is known by %s advises a bean that was defined before it', async (_, add) => {
    context.registerBean(Orders);
    add();
    await context.refresh();
    expect([placed(), warnings]).toEqual(['raw, advised', []]);
  });

  test('an advisor that only its factory reveals advises later beans, and earlier ones get a warning', async () => {
    context.registerBean(Orders, { name: 'early' });
    context.registerBeanDefinition('timing', { factory });
    context.registerBean(Orders, { name: 'late' });
    await context.refresh();
    expect(context.getBean('late').place()).toBe('raw, advised');
    expect(warnings).toEqual([expect.stringContaining("'early' was made too early")]);
  });

  test('an advisor that is defined after the refresh applies to a prototype that was in use', async () => {
    context.registerBean(Orders, { scope: 'prototype' });
    await context.refresh();
    expect([placed(), placed(), placed()]).toEqual(['raw', 'raw', 'raw']);
    context.beanFactory.registerBean(aop.Advisor, { factory });
    expect(placed()).toBe('raw, advised');
  });

  test("an advisor that a parent factory has yet to make applies to the child's beans", async () => {
    const parent = new vernal.BeanFactory();
    parent.registerBean(aop.Advisor, { factory });
    const child = new vernal.ApplicationContext({ parent });
    child.registerBean(Orders);
    await child.refresh();
    expect(placed(child)).toBe('raw, advised');
  });

  test('an aspect whose module is imported during the refresh applies', async () => {
    context.registerBean(Orders);
    const module = new URL('./support/audit-aspect.js', import.meta.url);
    context.registerBeanDefinition('audit', { class: `${module}#Audit` });
    await context.refresh();
    expect(placed()).toBe('raw, advised');
  });

  test('a creator that comes late stands after the priority processors and before the rest', async () => {
    const seen = {};
    const watcher = (name) => ({
      getOrder: () => 0,
      postProcessAfterInitialization(bean) {
        if (bean instanceof Orders) seen[name] = aop.isAopProxy(bean);
      },
    });
    const { BEAN_POST_PROCESSOR: key, PRIORITY_ORDERED } = vernal;
    context.registerBean(key, { name: 'ordered', order: 0, factory: () => watcher('ordered') });
    context.registerBean(key, {
      name: 'priority',
      provides: [PRIORITY_ORDERED],
      factory: () => watcher('priority'),
    });
    context.registerBean(Orders, { lazy: true });
    await context.refresh();
    context.beanFactory.registerBean(aop.Advisor, { factory });
    placed();
    expect(seen).toEqual({ priority: false, ordered: true });
  });

  test("a late advisor is applied once if the creator is the application's own", async () => {
    context.registerBean(aop.AutoProxyCreator);
    context.registerBean(Orders, { lazy: true });
    await context.refresh();
    context.beanFactory.registerBean(aop.Advisor, { factory });
    expect(placed()).toBe('raw, advised');
  });

  test('advice in a class that is no aspect gets its warning', async () => {
    context.registerBean(classWithAdvice());
    expect(await context.validate()).toMatchObject([{ code: 'INVALID_ASPECT' }]);
    await context.refresh();
    expect(warnings).toEqual([expect.stringContaining('lacks @Aspect()')]);
  });

  test('describe() tells of advice before the refresh', () => {
    const Audit = classWithAdvice();
    aop.Aspect()(Audit);
    context.registerBean(Audit);
    context.registerBean(Orders);
    expect(adviceOfOrders()).toMatchObject({ proxies: ['aop'], advice: [{ method: 'place' }] });
  });

  test('describe() tells of the advice on a proxy that the application made', async () => {
    const proxy = new aop.ProxyFactory(new Orders()).addAdvisor(options).getProxy();
    context.registerSingleton('orders', proxy);
    await context.refresh();
    expect(adviceOfOrders()).toMatchObject({
      proxies: ['aop'],
      advice: [{ method: 'place', advice: [{ kind: 'around', pointcut: options.pointcut }] }],
    });
  });

  test('an advisor that a ProxyFactory made from options is an Advisor, and can be a bean', async () => {
    const [advisor] = new aop.ProxyFactory({}).addAdvisor(options).advisors;
    expect(advisor instanceof aop.Advisor).toBe(true);
    expect(advisor instanceof class extends aop.Advisor {}).toBe(false);
    context.registerBean(Orders);
    context.registerSingleton(aop.Advisor, advisor);
    await context.refresh();
    expect(placed()).toBe('raw, advised');
  });
});
