import { IntlMessageFormat, type Formatters } from 'intl-messageformat';
import { dateFormatter } from './date-pattern.js';
import type { MessageArguments } from './message-source.js';
import { numberFormatter } from './number-pattern.js';

type Element = ReturnType<IntlMessageFormat['getAst']>[number];
type Kind = 'number' | 'date' | 'time';

/** The library's numbers for the kinds of element, which it does not export. */
const LITERAL = 0;
const KINDS: Readonly<Record<number, Kind>> = { 2: 'number', 3: 'date', 4: 'time' };

/**
 * The library takes an apostrophe before `<` or `>` to quote a tag, which ICU does not. So it is
 * given two characters that Unicode reserves for such use in their place.
 */
const hideTags = (text: string): string => text.replaceAll('<', '\ufdd0').replaceAll('>', '\ufdd1');
const showTags = (text: string): string => text.replaceAll('\ufdd0', '<').replaceAll('\ufdd1', '>');

/** A message, parsed for one locale: that decides, for one, between the 12- and the 24-hour clock. */
export class MessageFormat {
  /** What it holds that is not followed as its author will expect. Each ends a sentence. */
  readonly doubts: string[] = [];
  readonly #locale: string;
  readonly #format: IntlMessageFormat;
  readonly #patterns: Record<Kind, Record<string, object>> = { number: {}, date: {}, time: {} };

  /** Throws the parser's error for a malformed message. */
  constructor(text: string, locale: string) {
    this.#locale = locale;
    const syntax = new IntlMessageFormat(hideTags(text), locale).getAst();
    this.#prepare(syntax);
    if (/\p{L}'\{\w+[,}][^']*$/u.test(text) && quotesArgument(syntax)) {
      this.doubts.push("has an apostrophe before '{', which turns the rest into text. Write two.");
    }
    const formatters = {
      getNumberFormat: remembering(Intl.NumberFormat),
      getDateTimeFormat: remembering(Intl.DateTimeFormat),
      getPluralRules: remembering(Intl.PluralRules),
    } as Formatters;
    this.#format = new IntlMessageFormat(syntax, locale, this.#patterns, { formatters });
  }

  format(args: MessageArguments | undefined): string {
    const result: unknown = this.#format.format(args as Record<string, never> | undefined);
    // An argument that is an object is given back as a part of its own.
    return Array.isArray(result) ? result.join('') : String(result);
  }

  #prepare(elements: readonly Element[]): void {
    for (const element of elements) {
      if (element.type === LITERAL) element.value = showTags(element.value);
      if ('options' in element) {
        for (const { value } of Object.values(element.options)) this.#prepare(value);
      }
      if ('style' in element && typeof element.style === 'string') {
        element.style = this.#styleFor(KINDS[element.type]!, showTags(element.style));
      }
    }
  }

  /** The name under which the library finds the style. With none, it uses the locale's usual one. */
  #styleFor(kind: Kind, written: string): string | undefined {
    const name = written.toLowerCase();
    if (name !== 'currency' && Object.hasOwn(IntlMessageFormat.formats[kind], name)) return name;
    const format = (kind === 'number' ? numberFormatter : dateFormatter)(written, this.#locale);
    if (format) {
      this.#patterns[kind][written] = { own: { format } };
      return written;
    }
    const fix = /currency|¤/.test(name) ? ' Name the currency, as in ::currency/EUR.' : '';
    this.doubts.push(`has the ${kind} pattern '${written}', which is not followed.${fix}`);
    return undefined;
  }
}

/** The library hands a style's options to this, which is how a pattern's own formatter comes back. */
function remembering(Format: new (locale: string, options?: object) => object): unknown {
  const made = new Map<string | undefined, object>();
  return (locale: string, options?: { own?: object }): object => {
    if (options?.own) return options.own;
    const key = JSON.stringify(options);
    if (!made.has(key)) made.set(key, new Format(locale, options));
    return made.get(key)!;
  };
}

function quotesArgument(syntax: readonly Element[]): boolean {
  const last = syntax.at(-1);
  return last?.type === LITERAL && /\{\w+[,}]/.test(last.value);
}
