import { patternParts } from './pattern-parts.js';

const SYMBOLS = /[#0,.]+(?:E0+)?|[%‰¤;]/;
const DIGITS = /^([#,]*[0,]*)(?:\.(0*)(#*))?(?:E(0+))?$/;
const MOST_DIGITS = 20;

interface Subpattern {
  prefix: string;
  digits?: string;
  suffix: string;
}

/**
 * Formats numbers by a pattern such as `#,##0.00`, `0.#%` or `0.00;(0.00)`, with the locale's own
 * digits and separators. It gives `undefined` for a pattern that it cannot follow.
 */
export function numberFormatter(
  pattern: string,
  locale: string,
): ((value: number | bigint) => string) | undefined {
  const subpatterns: Subpattern[] = [{ prefix: '', suffix: '' }];
  let scale = 0;
  for (const part of patternParts(pattern, SYMBOLS)) {
    const current = subpatterns.at(-1)!;
    const text = typeof part === 'string' ? part : part.symbols;
    if (typeof part !== 'string') {
      // A locale alone does not say which currency is meant.
      if (text === '¤' || (current.digits && /[#0]/.test(text))) return undefined;
      if (text === '%' || text === '‰') scale = text === '%' ? 2 : 3;
      else if (text === ';') subpatterns.push({ prefix: '', suffix: '' });
      else if (/[#0]/.test(text)) current.digits = text;
      if (/[#0;]/.test(text)) continue;
    }
    current[current.digits ? 'suffix' : 'prefix'] += text;
  }
  const [positive, negative, ...more] = subpatterns;
  const format = more.length === 0 && digitsFormatter(positive!.digits ?? '', locale);
  if (!format) return undefined;
  const minus = new Intl.NumberFormat(locale)
    .formatToParts(-1)
    .find((it) => it.type === 'minusSign');
  return (value) => {
    const size = value < 0 ? -value : value;
    // Moving the point in the text keeps 0.07 from becoming 7.000000000000001.
    const [mantissa, exponent = 0] = String(size).split('e');
    const digits = format(scale > 0 ? Number(`${mantissa}e${Number(exponent) + scale}`) : size);
    const own = value < 0 && negative?.digits ? negative : positive!;
    return `${value < 0 && own === positive ? minus!.value : ''}${own.prefix}${digits}${own.suffix}`;
  };
}

function digitsFormatter(
  digits: string,
  locale: string,
): ((size: number | bigint) => string) | undefined {
  const [, whole, fixed = '', optional = '', exponent] = DIGITS.exec(digits) ?? [];
  if (!digits || whole === undefined) return undefined;
  const zeros = whole.replace(/[#,]/g, '').length;
  const isGrouped = whole.includes(',');
  const isUnusual =
    (isGrouped && !/,[#0]{3}$/.test(whole)) || (exponent && whole !== '0' && whole !== '#');
  if (isUnusual || Math.max(zeros, fixed.length + optional.length) > MOST_DIGITS) return undefined;
  const format = new Intl.NumberFormat(locale, {
    notation: exponent ? 'scientific' : 'standard',
    useGrouping: isGrouped,
    minimumIntegerDigits: Math.max(zeros, 1),
    minimumFractionDigits: fixed.length,
    maximumFractionDigits: fixed.length + optional.length,
    roundingMode: 'halfEven',
  });
  return (size) => {
    const texts = format.formatToParts(size).map(({ type, value }) => {
      if (type === 'exponentInteger') return value.padStart(exponent!.length, '0');
      // `#.00` shows a half as `.50`.
      return type === 'integer' && value === '0' && zeros === 0 && fixed ? '' : value;
    });
    return texts.join('');
  };
}
