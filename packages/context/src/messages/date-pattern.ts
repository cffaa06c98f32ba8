import { patternParts } from './pattern-parts.js';

type Field = (date: Date) => string;

/** The fields that are numbers, by their letter. */
const NUMBERS: Readonly<Record<string, (date: Date) => number>> = {
  y: (date) => date.getFullYear(),
  M: (date) => date.getMonth() + 1,
  L: (date) => date.getMonth() + 1,
  d: (date) => date.getDate(),
  u: (date) => date.getDay() || 7,
  H: (date) => date.getHours(),
  k: (date) => date.getHours() || 24,
  K: (date) => date.getHours() % 12,
  h: (date) => date.getHours() % 12 || 12,
  m: (date) => date.getMinutes(),
  s: (date) => date.getSeconds(),
  S: (date) => date.getMilliseconds(),
};

/**
 * Formats dates by a pattern such as `dd.MM.yyyy` or `EEE h:mm a`, with the locale's names and in
 * the process's time zone. It gives `undefined` for a pattern that it cannot follow.
 */
export function dateFormatter(
  pattern: string,
  locale: string,
): ((value: Date | number) => string) | undefined {
  const parts = patternParts(pattern, /(?<letter>[A-Za-z])\k<letter>*/);
  const fields = parts.map((it) =>
    typeof it === 'string' ? () => it : fieldOf(it.symbols, locale),
  );
  if (fields.includes(undefined)) return undefined;
  return (value) => {
    const date = new Date(Number(value));
    if (Number.isNaN(date.getTime())) throw new RangeError('The argument is no valid date.');
    return fields.map((field) => field!(date)).join('');
  };
}

function fieldOf({ 0: letter, length }: string, locale: string): Field | undefined {
  const width = length > 3 ? 'long' : 'short';
  const partOf = (type: string, options: Intl.DateTimeFormatOptions): Field => {
    const format = new Intl.DateTimeFormat(locale, { calendar: 'gregory', ...options });
    return (date) => {
      const name = format.formatToParts(date).find((part) => part.type === type)!.value;
      // Japanese and Chinese write a month's name as a number and a sign.
      return /^\d+$/.test(name) ? monthAlone(date) : name;
    };
  };
  const monthAlone: Field = (date) =>
    date.toLocaleDateString(locale, { calendar: 'gregory', month: width });
  if (letter === 'L' && length > 2) return monthAlone;
  // Many languages decline the month beside a day.
  if (letter === 'M' && length > 2) return partOf('month', { month: width, day: 'numeric' });
  if (letter === 'E') return partOf('weekday', { weekday: width });
  if (letter === 'a') return partOf('dayPeriod', { hour: 'numeric', hourCycle: 'h12' });
  if (letter === 'G') return partOf('era', { era: 'short', year: 'numeric' });
  if (letter === 'z') return partOf('timeZoneName', { timeZoneName: width });
  if (letter === 'Z' || letter === 'X') return (date) => offsetOf(date, letter, length);
  const read = NUMBERS[letter!];
  if (!read || length > 20) return undefined;
  const digits = new Intl.NumberFormat(locale, {
    minimumIntegerDigits: length,
    useGrouping: false,
  });
  return (date) => digits.format(letter === 'y' && length === 2 ? read(date) % 100 : read(date));
}

/** `Z` gives `+0100`. `X`, `XX` and `XXX` give `+01`, `+0100` and `+01:00`, or `Z` for UTC. */
function offsetOf(date: Date, letter: string, length: number): string {
  const offset = -date.getTimezoneOffset();
  if (letter === 'X' && offset === 0) return 'Z';
  const [hours, minutes] = [Math.abs(offset) / 60, Math.abs(offset) % 60].map((it) =>
    String(Math.floor(it)).padStart(2, '0'),
  );
  const rest = letter === 'Z' || length === 2 ? minutes : length > 2 ? `:${minutes}` : '';
  return `${offset < 0 ? '-' : '+'}${hours}${rest}`;
}
