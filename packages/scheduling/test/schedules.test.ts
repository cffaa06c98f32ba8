import { describeClass } from '@vernal/context';
import { enableScheduling, Scheduled, type ScheduledOptions } from '@vernal/scheduling';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { advance, delay, newContext, START, useFakeClock } from './support.js';

useFakeClock();

const SECOND = 1000;
const HOUR = 3600 * SECOND;
const DAY = 24 * HOUR;

/** Starts a job whose runs take `duration`, and gives the list of the times when they began. */
async function runsOf(options: ScheduledOptions, { duration = 0, properties = {} } = {}) {
  const times: number[] = [];
  class Jobs {
    async run() {
      times.push(Date.now());
      if (duration > 0) await delay(duration);
    }
  }
  describeClass(Jobs, { methods: { run: { annotations: [Scheduled(options)] } } });
  const { context } = newContext(properties);
  enableScheduling(context);
  context.registerBean(Jobs);
  await context.refresh();
  return times;
}

const minutes = (times: number[]) => times.map((it) => new Date(it).toISOString().slice(5, 16));
const offsets = (times: number[]) => times.map((it) => it - Date.parse(START));

describe('intervals', () => {
  test.for([
    [{ fixedRate: '1s' }, 300, [0, 1000, 2000, 3000]],
    [{ fixedDelay: '1s' }, 300, [0, 1300, 2600]],
    [{ fixedRate: 1000, initialDelay: '250ms' }, 0, [250, 1250, 2250, 3250]],
    [{ fixedDelay: 1000, initialDelay: 2000 }, 0, [2000, 3000]],
    [{ initialDelay: 700 }, 0, [700]],
    [{ fixedRate: 1000 }, 1200, [0, 2000]],
  ] as const)('%j with runs of %i ms', async ([options, duration, expected]) => {
    const times = await runsOf(options, { duration });
    await advance(3500);
    expect(offsets(times)).toEqual(expected);
  });

  test('can be longer than a timer', async () => {
    const times = await runsOf({ fixedDelay: '30d' });
    await advance(61 * DAY);
    expect(offsets(times)).toEqual([0, 30 * DAY, 60 * DAY]);
  });

  test.for([
    ['fixedRate', HOUR],
    ['fixedRate', -HOUR],
    ['fixedDelay', HOUR],
    ['fixedDelay', -HOUR],
  ] as const)('%s keeps its pace when the clock is set by %i ms', async ([option, step]) => {
    const times = await runsOf({ [option]: '1s' });
    await advance(1500);
    vi.setSystemTime(Date.now() + step);
    await advance(3000);
    expect(offsets(times)).toEqual([0, 1000, step + 2000, step + 3000, step + 4000]);
  });
});

describe('cron', () => {
  test.for([
    ['0 0 6 * * THU-FRI', 5, ['01-07T06:00', '01-08T06:00']],
    ['0 0/40 9 ? * MON', 1, ['01-04T09:00', '01-04T09:40']],
    ['0 0 0 5-12 * FRI', 12, ['01-08T00:00']],
    ['0 0 0 * * */2', 7, ['01-06T00:00', '01-08T00:00', '01-10T00:00', '01-11T00:00']],
    ['0 0 0 ? * WED#1', 10, ['01-06T00:00']],
    ['  @daily ', 2, ['01-05T00:00', '01-06T00:00']],
  ] as const)("'%s' is read as Spring reads it", async ([cron, days, expected]) => {
    const times = await runsOf({ cron, zone: 'UTC' });
    await advance(days * DAY);
    expect(minutes(times)).toEqual(expected);
  });

  test('skips the ticks that pass during a run', async () => {
    const times = await runsOf({ cron: '* * * * * *' }, { duration: 1500 });
    await advance(5500);
    expect(offsets(times)).toEqual([1000, 3000, 5000]);
  });

  test('does not repeat a tick when the clock is set back', async () => {
    const times = await runsOf({ cron: '0 0 * * * *', zone: 'UTC' }, { duration: 5000 });
    await advance(HOUR + SECOND);
    vi.setSystemTime(Date.now() - 600 * SECOND);
    await advance(HOUR + 600 * SECOND);
    expect(minutes(times)).toEqual(['01-04T01:00', '01-04T02:00']);
  });

  test('runs once for all the ticks that a machine slept through', async () => {
    const times = await runsOf({ cron: '0 0 6 * * *', zone: 'UTC' });
    await advance(0);
    vi.setSystemTime(Date.now() + 3 * DAY);
    await advance(7 * HOUR);
    expect(minutes(times)).toEqual(['01-07T00:01', '01-07T06:00']);
  });
});

describe('on a change of the clocks', () => {
  // In Berlin 02:00 to 03:00 is left out on 28 March 2027, and comes twice on 31 October.
  const spring = '2027-03-27T23:10:00Z';
  const autumn = '2027-10-30T23:10:00Z';
  const berlin = [
    ['0 30 2 * * *', spring, 26, ['03-28T01:00', '03-29T00:30']],
    ['0 30 2 * * *', autumn, 27, ['10-31T00:30', '11-01T01:30']],
    ['0 0 2,14 * * *', spring, 20, ['03-28T01:00', '03-28T12:00']],
    ['0 0 2,14 * * *', autumn, 20, ['10-31T00:00', '10-31T13:00']],
    ['0 0 2,3 * * *', spring, 20, ['03-28T01:00']],
    ['0 30 1-3 * * *', autumn, 20, ['10-30T23:30', '10-31T00:30', '10-31T02:30']],
    ['0 0 * * * *', spring, 3, ['03-28T00:00', '03-28T01:00', '03-28T02:00']],
    ['0 0 * * * *', autumn, 3, ['10-31T00:00', '10-31T01:00', '10-31T02:00']],
  ] as const;

  test.for(berlin)("'%s' from %s runs once for each time", async ([cron, from, hours, wanted]) => {
    vi.setSystemTime(new Date(from));
    const times = await runsOf({ cron, zone: 'Europe/Berlin' });
    await advance(hours * HOUR);
    expect(minutes(times)).toEqual(wanted);
  });

  test.for(berlin)("'%s' from %s does so in the process's zone", async (row) => {
    const [cron, from, hours, wanted] = row;
    vi.stubEnv('TZ', 'Europe/Berlin');
    onTestFinished(() => void vi.unstubAllEnvs());
    vi.setSystemTime(new Date(from));
    const times = await runsOf({ cron });
    await advance(hours * HOUR);
    expect(minutes(times)).toEqual(wanted);
  });

  test.for([
    ['America/New_York', '0 30 1 * * *', '2027-11-07T00:00:00Z', ['11-07T05:30']],
    ['America/New_York', '0 30 2 * * *', '2027-03-14T00:00:00Z', ['03-14T07:00']],
    ['Australia/Lord_Howe', '0 45 1 * * *', '2027-04-03T10:00:00Z', ['04-03T14:45']],
    ['Australia/Lord_Howe', '0 15 2 * * *', '2027-10-02T10:00:00Z', ['10-02T15:30']],
    ['America/Santiago', '@daily', '2027-09-04T20:00:00Z', ['09-05T04:00']],
  ] as const)("%s runs '%s' once from %s", async ([zone, cron, from, wanted]) => {
    vi.setSystemTime(new Date(from));
    const times = await runsOf({ cron, zone });
    await advance(20 * HOUR);
    expect(minutes(times)).toEqual(wanted);
  });

  test('a process that starts in the repeated hour does not run the job again', async () => {
    vi.setSystemTime(new Date('2027-10-31T01:10:00Z'));
    const times = await runsOf({ cron: '0 30 2 * * *', zone: 'Europe/Berlin' });
    await advance(20 * HOUR);
    expect(times).toEqual([]);
  });
});

describe('placeholders', () => {
  test('give the expression, the zone and the durations', async () => {
    const properties = { zone: 'Asia/Tokyo', rate: '10h' };
    const cron = await runsOf({ cron: '${cron:0 0 10 * * *}', zone: '${zone}' }, { properties });
    const rate = await runsOf({ fixedRate: '${rate}', initialDelay: '${wait:2h}' }, { properties });
    await advance(13 * HOUR);
    expect(minutes(cron)).toEqual(['01-04T01:00']);
    expect(minutes(rate)).toEqual(['01-04T02:00', '01-04T12:00']);
  });

  test.for(['cron', 'fixedRate', 'fixedDelay'])("turn %s off with '-'", async (option) => {
    const options = { [option]: '${job:1}', exclusive: true };
    const times = await runsOf(options, { properties: { job: '-' } });
    await advance(HOUR);
    expect([times, vi.getTimerCount()]).toEqual([[], 0]);
  });
});
