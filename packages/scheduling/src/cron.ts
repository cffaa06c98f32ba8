import { Cron } from 'croner';
import { invalidSchedule } from './options.js';

/** Gives the first time after this one, or nothing if there is none. */
export type NextTime = (after: number) => number | undefined;

/** Reads a cron expression as Spring does. Croner only computes times here, and sets no timer. */
export function parseCron(expression: string, zone: string | undefined): NextTime {
  if (zone !== undefined) checkZone(zone);
  const pattern = patternOf(expression);
  let next: NextTime;
  let first: number | undefined;
  try {
    const cron = new Cron(pattern, {
      timezone: zone,
      domAndDow: true,
      sloppyRanges: true,
      // So that `0 0 2,14 * * *` too is neither skipped nor repeated when the clocks change.
      fixedTimeRule: 'no-wildcard',
    });
    next = (after) => cron.nextRun(new Date(after))?.getTime();
    first = next(Date.now());
  } catch (cause) {
    const reason = (cause as Error).message.replace(/^Cron\w*: /, '');
    throw invalidSchedule(`'${expression}' is not a cron expression. ${reason}`, cause);
  }
  if (first !== undefined) return next;
  throw invalidSchedule(`The cron expression '${expression}' matches no date.`);
}

function patternOf(expression: string): string {
  const fields = expression.split(/\s+/);
  if (fields.length === 1 && expression.startsWith('@')) return expression;
  if (fields.length !== 6 || expression.includes(':')) {
    const fix = fields.length === 5 ? ` To run at second 0, write '0 ${expression}'.` : '';
    throw invalidSchedule(
      `'${expression}' is not a cron expression, which has six fields: second, minute, hour, ` +
        `day of the month, month and day of the week.${fix}`,
    );
  }
  // A step through the week starts on Monday in Spring, and on Sunday in croner.
  return fields.with(5, fields[5]!.replaceAll('*/', '1-7/')).join(' ');
}

function checkZone(zone: string): void {
  try {
    new Intl.DateTimeFormat('en', { timeZone: zone });
  } catch (cause) {
    throw invalidSchedule(`'${zone}' is not a time zone, such as 'Europe/Berlin' or 'UTC'.`, cause);
  }
}
