import type { TypeSpec } from '../type-spec.js';
import { parseBytes, parseDuration } from './quantities.js';

/** Reads one type from text that is not empty. */
export interface TextFormat {
  /** Gives `null` for text that stands for no value, and `undefined` for text that is wrong. */
  parse(text: string): unknown;
  /** What to write instead, for an error. */
  readonly hint?: string;
}

// Java's white space, which unlike JavaScript's leaves out the no-break spaces.
// eslint-disable-next-line no-control-regex
const WHITE_SPACE = /[\x1c-\x1f]|[^\S\xa0\u2007\u202f\ufeff]/g;
const INTEGER = /^(?:([+-]?)(\d+)|(-?)(?:0x|#)([\da-f]+))$/i;
const DECIMAL = /^[+-]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?|Infinity)$/;
const ISO_DATE = /^(\d{4}-\d\d-\d\d)(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:?\d\d)?)?$/;

/** The way to read the type from text, if it is one of JavaScript's own. */
export function textFormatOf(type: TypeSpec): TextFormat | undefined {
  switch (type) {
    case Boolean:
      return { parse: parseBoolean, hint: 'Write true, false, on, off, yes, no, 1 or 0.' };
    case Number:
      return { parse: parseNumber };
    case 'integer':
      return { parse: (text) => toSafeInteger(parseBigInt(text)) };
    case 'duration':
      return {
        parse: (text) => parseNumber(text) ?? parseDuration(trim(text)),
        hint: 'Write it as 250ms, 1.5s, 2m, 1h, 1d, PT1M30S or a number of milliseconds.',
      };
    case 'bytes':
      return {
        parse: (text) => toSafeInteger(parseBigInt(text)) ?? parseBytes(trim(text)),
        hint: 'Write it as 512B, 64KB, 10MB, 1.5GB, 1TB or a number of bytes.',
      };
    case BigInt:
      return { parse: parseBigInt };
    case Date:
      return { parse: parseDate, hint: 'Write it as 2030-01-31 or 2030-01-31T12:00:00Z.' };
    case URL:
      return { parse: (text) => new URL(text) };
    case RegExp:
      return { parse: (text) => new RegExp(text) };
    case Intl.Locale:
      return { parse: (text) => new Intl.Locale(trim(text).replaceAll('_', '-')) };
  }
  return undefined;
}

/** The items of comma-separated text. Quotes and brackets mean nothing, as in Spring. */
export function splitList(text: string): string[] {
  return text === '' ? [] : text.split(',').map(trim);
}

/** Trims as Java does: spaces and control characters. */
export function trim(text: string): string {
  let [start, end] = [0, text.length];
  while (start < end && text[start]! <= ' ') start++;
  while (start < end && text[end - 1]! <= ' ') end--;
  return text.slice(start, end);
}

function parseBoolean(text: string): boolean | null | undefined {
  const word = trim(text);
  if (/^(?:true|on|yes|1)$/i.test(word)) return true;
  if (/^(?:false|off|no|0)$/i.test(word)) return false;
  return word === '' ? null : undefined;
}

export function parseNumber(text: string): number | undefined {
  const compact = text.replace(WHITE_SPACE, '');
  return DECIMAL.test(compact) ? Number(compact) : toSafeInteger(parseBigInt(text));
}

/** The same number, unless digits would be lost. */
export function toSafeInteger(value: bigint | undefined): number | undefined {
  return Number.isSafeInteger(Number(value)) ? Number(value) : undefined;
}

function parseBigInt(text: string): bigint | undefined {
  const match = INTEGER.exec(text.replace(WHITE_SPACE, ''));
  if (!match) return undefined;
  const [, sign, digits, hexSign, hexDigits] = match;
  const size = BigInt(digits ?? `0x${hexDigits}`);
  return (sign ?? hexSign) === '-' ? -size : size;
}

/** Only ISO 8601, because `new Date` guesses at all else, and takes 30 February for 2 March. */
function parseDate(text: string): Date | undefined {
  const [iso, day] = ISO_DATE.exec(trim(text)) ?? [];
  if (!iso || !day || !new Date(day).toJSON()?.startsWith(day)) return undefined;
  const date = new Date(iso.replace(' ', 'T'));
  return Number.isNaN(date.getTime()) ? undefined : date;
}
