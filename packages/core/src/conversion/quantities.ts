/** A length of time: milliseconds, or text such as `'250ms'`, `'30s'`, `'1h30m'` or `'PT1M30S'`. */
export type Duration = number | string;

const MILLISECONDS = { d: 864e5, h: 36e5, m: 6e4, s: 1e3, ms: 1, us: 1e-3, ns: 1e-6 };
const AMOUNT_OF_TIME = /(\d+(?:\.\d+)?|\.\d+) ?(ms|us|ns|[dhms]) ?/gy;
// Years and months are left out, since their length varies.
const ISO_DURATION = /^p(?!$)([\d.]+d)?(?:t(?!$)((?:[\d.]+h)?(?:[\d.]+m)?(?:[\d.]+s)?))?$/;
const SIZE = /^([+-]?(?:\d+(?:\.\d+)?|\.\d+)) ?(?:([kmgt])i?)?b$/;

/** The milliseconds of text that has units, or `undefined` if it is no duration. */
export function parseDuration(text: string): number | undefined {
  const unsigned = text.toLowerCase().replace(/^[+-]/, '');
  const amounts = ISO_DURATION.exec(unsigned)?.slice(1).join('') ?? unsigned;
  let [total, read, previous] = [0, 0, Infinity];
  for (const [written, amount, unit] of amounts.matchAll(AMOUNT_OF_TIME)) {
    const size = MILLISECONDS[unit as keyof typeof MILLISECONDS];
    if (size >= previous) return undefined;
    total += Number(amount) * size;
    read += written.length;
    previous = size;
  }
  if (read === 0 || read < amounts.length || total > Number.MAX_SAFE_INTEGER) return undefined;
  // In binary, 1.1 times 1,000 is not quite 1,100.
  const exact = Number.isInteger(total) ? total : Number(total.toPrecision(15));
  return text.startsWith('-') ? 0 - exact : exact;
}

/** The bytes of text that has a unit, to the nearest whole one, or `undefined` if it is no size. */
export function parseBytes(text: string): number | undefined {
  const [, amount, prefix = ' '] = SIZE.exec(text.toLowerCase()) ?? [];
  const bytes = Number(amount) * 1024 ** ' kmgt'.indexOf(prefix);
  const whole = prefix === ' ' ? bytes : Math.round(bytes);
  return Number.isSafeInteger(whole) ? whole : undefined;
}
