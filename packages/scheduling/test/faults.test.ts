import { ApplicationContext, BEAN_FACTORY_POST_PROCESSOR, describeClass } from '@vernal/context';
import { enableScheduling, localLock, Scheduled, type ScheduledOptions } from '@vernal/scheduling';
import { pgLock } from '@vernal/scheduling/pg';
import { expect, test } from 'vitest';
import { newContext } from './support.js';

function jobsWith(...schedules: object[]) {
  class Jobs {
    run() {}
  }
  const annotations = schedules.map((it) => Scheduled(it as ScheduledOptions));
  describeClass(Jobs, { methods: { run: { annotations } } });
  return Jobs;
}

function contextOf(type: new () => object, options?: Parameters<typeof enableScheduling>[1]) {
  const { context } = newContext();
  enableScheduling(context, options);
  context.registerBean(type, { name: 'jobs', lazy: true });
  return context;
}

/** `validate()` must foretell the error of the refresh. */
async function expectRefusal(context: ApplicationContext, text: string) {
  const message = expect.stringContaining(text);
  const problems = await context.validate();
  expect(problems).toEqual([expect.objectContaining({ severity: 'error', message })]);
  await expect(context.refresh()).rejects.toMatchObject({ code: problems[0]!.code, message });
}

test.for([
  [{ cron: '0 0 25 * * *' }, "'0 0 25 * * *' is not a cron expression. Invalid value for hour"],
  [{ cron: '*/5 * * * *' }, "write '0 */5 * * * *'"],
  [{ cron: '0 0 0 1 1 * 2040' }, 'has six fields'],
  [{ cron: '2040-01-01T00:00:00' }, 'has six fields'],
  [{ cron: '' }, 'has six fields'],
  [{ cron: '@sometimes' }, 'is not a cron expression'],
  [{ cron: '0 0 0 30 2 *' }, 'matches no date'],
  [{ cron: 5 }, "'cron' must be a string"],
  [{ cron: '${missing}' }, 'missing'],
  [{ cron: '@daily', zone: 'Mars/Olympus' }, "'Mars/Olympus' is not a time zone"],
  [{ cron: '@daily', fixedRate: 5 }, 'not both'],
  [{ cron: '@daily', initialDelay: 5 }, "'initialDelay' does not go with 'cron'"],
  [{ cron: '@daily', exclusive: true }, "needs the option 'lock'"],
  [{ cron: '@daily', exclusive: 'yes' }, "'exclusive' must be a boolean"],
  [{ fixedRate: 5, zone: 'UTC' }, "'zone' goes only with 'cron'"],
  [{ fixedRate: 0 }, "'fixedRate' must be at least 1 ms"],
  [{ fixedRate: -5 }, "'fixedRate'"],
  [{ fixedRate: NaN }, "'fixedRate'"],
  [{ fixedRate: null }, "'fixedRate'"],
  [{ fixedDelay: Infinity }, "'fixedDelay'"],
  [{ fixedDelay: 'soon' }, "'fixedDelay' is not a duration"],
  [{ fixedDelay: 5, initialDelay: '' }, "'initialDelay'"],
  [{ initialDelay: 5, exclusive: true }, 'cannot be exclusive'],
  [{}, "Give 'cron', 'fixedDelay' or 'fixedRate'"],
] as const)('%j fails the refresh', async ([options, text]) => {
  await expectRefusal(contextOf(jobsWith(options)), text);
  await expectRefusal(contextOf(jobsWith(options)), '@Scheduled() on Jobs.run');
});

test('schedules that disagree fail the refresh', async () => {
  const exclusive = jobsWith(
    { fixedDelay: 5, exclusive: true },
    { cron: '@daily', exclusive: true },
  );
  await expectRefusal(contextOf(exclusive, { lock: localLock() }), 'only exclusive schedule');
  const named = jobsWith({ fixedRate: 5, name: 'a' }, { fixedRate: 7, name: 'b' });
  await expectRefusal(contextOf(named), "is named 'a' and 'b'");
  const twice = contextOf(jobsWith({ fixedRate: 5, name: 'a' }));
  twice.registerBean(jobsWith({ fixedRate: 5, name: 'a' }), { name: 'more' });
  await expectRefusal(twice, "Another job is named 'a'");
});

test.for([0, 'long', '30d'])('the lease %j fails the refresh', async (lease) => {
  const context = contextOf(jobsWith({ fixedRate: 5 }), { lock: localLock(), lease });
  await expectRefusal(context, "enableScheduling(): 'lease'");
});

test('a job that cannot be called through its bean fails the refresh', async () => {
  const anywhere = Scheduled({ fixedRate: 5 }) as (...args: unknown[]) => void;
  const classes = [
    class {
      // eslint-disable-next-line no-unused-private-class-members
      @anywhere #hidden() {}
    },
    class {
      @anywhere static shared() {}
    },
    class {
      @anywhere get value() {
        return 1;
      }
    },
    class {
      @anywhere field = () => {};
    },
    @anywhere
    class {},
  ];
  for (const type of classes) await expectRefusal(contextOf(type), 'neither #private nor static');
  class Lazy {
    @anywhere async *steps() {}
  }
  await expectRefusal(contextOf(Lazy), 'cannot be a generator');
});

test('a job fails the refresh unless its own context has scheduling', async () => {
  const parent = newContext().context;
  enableScheduling(parent);
  await parent.refresh();
  for (const options of [{}, { parent }]) {
    const { context } = newContext({}, options);
    context.registerBean(jobsWith({ fixedRate: 5 }));
    await expectRefusal(context, 'Call enableScheduling(context).');
  }
});

test('validate() resolves placeholders as the refresh does', async () => {
  const context = contextOf(jobsWith({ cron: '${from.a.file}' }));
  context.registerBean(BEAN_FACTORY_POST_PROCESSOR, {
    role: 'infrastructure',
    factory: () => ({
      postProcessBeanFactory: (factory) =>
        factory.addEmbeddedValueResolver((text) => text.replace('${from.a.file}', '@daily')),
    }),
  });
  expect(await context.validate()).toEqual([]);
  await context.refresh();
});

test('wrong arguments are refused at once', async () => {
  const fresh = () => new ApplicationContext();
  const pool = { query: async () => ({ rows: [] }) };
  expect(() => Scheduled({ fixedrate: 5 } as never)).toThrow("no option 'fixedrate'");
  expect(() => Scheduled('@daily' as never)).toThrow('takes an object of options');
  expect(() => enableScheduling({} as never)).toThrow('ApplicationContext');
  expect(() => enableScheduling(fresh(), { locks: 1 } as never)).toThrow("no option 'locks'");
  expect(() => enableScheduling(fresh(), { lease: '1s' })).toThrow("'lease' needs a 'lock'");
  expect(() => enableScheduling(fresh(), { lock: pool as never })).toThrow('must be a JobLock');
  expect(() => enableScheduling(contextOf(class {}))).toThrow('called twice');
  expect(() => pgLock(undefined as never)).toThrow('takes a Pool');
  expect(() => pgLock(pool, { table: 'a.b.c' })).toThrow("not 'a.b.c'");

  const { context } = newContext();
  await context.refresh();
  expect(() => enableScheduling(context)).toThrow('before the refresh');
  const noLock = contextOf(class {}, { lock: { factory: () => undefined as never } });
  await expect(noLock.refresh()).rejects.toThrow('must be a JobLock');
});

test('a description shows each schedule as it was written, before and after the refresh', async () => {
  const Jobs = jobsWith(
    { cron: '${report:@daily}', zone: 'UTC', exclusive: true },
    { fixedRate: 60_000, initialDelay: '1h' },
    { fixedDelay: '5m', initialDelay: 9000 },
    { initialDelay: '2h' },
  );
  const context = contextOf(Jobs, { lock: localLock() });
  const notes = () => context.describe().beans.find(({ name }) => name === 'jobs')!.notes;
  const expected = [
    'cron ${report:@daily}, UTC, exclusive',
    'every 60000ms, first after 1h',
    '5m after each run, first after 9000ms',
    'once after 2h',
  ].map((text) => ({ kind: 'job', method: 'run', text }));
  expect([notes(), await context.validate()]).toEqual([expected, []]);
  await context.refresh();
  expect([notes(), await context.validate()]).toEqual([expected, []]);
});
