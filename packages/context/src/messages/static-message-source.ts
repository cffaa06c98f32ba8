import { VernalError } from '@vernal/core';
import { didYouMean, isPlainObject, requireKnownOptions } from '@vernal/core/internal';
import { showThrown } from '@vernal/beans/internal';
import { IntlMessageFormat } from 'intl-messageformat';
import { fallbacksOf, languageTag, ROOT } from './locales.js';
import {
  NoSuchMessageError,
  type MessageArguments,
  type MessageLocale,
  type MessageRest,
  type MessageSource,
} from './message-source.js';

/** ICU messages by code. A nested object's codes are joined with dots. */
export interface Messages {
  readonly [code: string]: string | Messages;
}

/** The options of a {@link StaticMessageSource}. */
export interface MessageSourceOptions {
  /** By language tag. Those under `''` hold for every locale. */
  readonly messages?: Readonly<Record<string, Messages>>;
  /** The locale when none is asked for, and the last to fall back on. `en` by default. */
  readonly defaultLocale?: string;
}

interface Message {
  readonly text: string;
  readonly syntax: ReturnType<IntlMessageFormat['getAst']>;
  /** Names it in errors. */
  readonly description: string;
}

/** Callers choose locales, often from a request, so what is kept for them has a bound. */
const MOST_FORMATS = 2000;

/** ICU messages from objects, with fallback from `de-AT` to `de`, and on to the default. */
export class StaticMessageSource implements MessageSource {
  defaultLocale: string;
  readonly #bundles = new Map<string, Map<string, Message>>();
  readonly #formats = new Map<string, IntlMessageFormat>();

  constructor(options: MessageSourceOptions = {}) {
    requireKnownOptions('A message source', options, ['messages', 'defaultLocale']);
    this.defaultLocale = languageTag(options.defaultLocale ?? 'en');
    for (const [locale, messages] of Object.entries(options.messages ?? {})) {
      this.addMessages(messages, locale);
    }
  }

  /** Adds or replaces messages, and refuses a malformed one. `origin` names their file in errors. */
  addMessages(messages: Messages, locale: string | Intl.Locale = ROOT, origin?: string): void {
    const tag = locale === ROOT ? ROOT : languageTag(locale);
    const place = origin ?? (tag === ROOT ? 'the root bundle' : `the locale '${tag}'`);
    const parsed = flatten(messages, '', place).map(
      ([code, text]) => [code, parse(text, `The message '${code}' of ${place}`)] as const,
    );
    this.#bundles.set(tag, new Map([...(this.#bundles.get(tag) ?? []), ...parsed]));
  }

  getMessage(code: string, args?: MessageArguments, locale?: MessageLocale): string;
  getMessage(
    code: string,
    args: MessageArguments | undefined,
    defaultMessage: string,
    locale: MessageLocale,
  ): string;
  getMessage(code: string, args?: MessageArguments, ...rest: MessageRest): string {
    const tag = languageTag((rest.length === 2 ? rest[1] : rest[0]) ?? this.defaultLocale);
    const own = fallbacksOf(tag);
    const defaultTag = languageTag(this.defaultLocale);
    const hasOwn = own.some((it) => this.#bundles.has(it));
    const defaults = fallbacksOf(defaultTag);
    // As in Java, the root completes a language that has a bundle, and the default replaces one
    // that has none.
    const tags = hasOwn ? [...own, ROOT, ...defaults] : [...defaults, ROOT];
    for (const found of tags) {
      const message = this.#bundles.get(found)?.get(code);
      // Plural rules belong to the language that the text is in.
      const isForeign = found !== ROOT && !own.includes(found);
      if (message) return this.#format(message, args, isForeign ? defaultTag : tag);
    }
    if (rest.length === 2) {
      return this.#format(parse(rest[0], `The default message of '${code}'`), args, tag);
    }
    const known = tags.flatMap((it) => [...(this.#bundles.get(it)?.keys() ?? [])]);
    throw new NoSuchMessageError(code, tag, didYouMean(code, known));
  }

  #format(message: Message, args: MessageArguments | undefined, tag: string): string {
    const key = `${tag} ${message.text}`;
    let format = this.#formats.get(key);
    if (!format) {
      if (this.#formats.size >= MOST_FORMATS) this.#formats.clear();
      this.#formats.set(key, (format = new IntlMessageFormat(message.syntax, tag)));
    }
    try {
      const result: unknown = format.format(args as Record<string, never> | undefined);
      // An argument that is an object is given back as a part of its own.
      return Array.isArray(result) ? result.join('') : String(result);
    } catch (cause) {
      const reason = `${message.description} cannot be formatted: ${showThrown(cause)}`;
      throw new VernalError('INVALID_MESSAGE_ARGUMENTS', reason, { cause });
    }
  }
}

function flatten(messages: unknown, prefix: string, place: string): [string, string][] {
  if (!isPlainObject(messages)) {
    const subject = prefix ? `The message '${prefix.slice(0, -1)}' of` : 'What is given for';
    const wanted = prefix ? 'neither text nor' : 'not';
    throw new VernalError('MALFORMED_MESSAGE', `${subject} ${place} is ${wanted} a plain object.`);
  }
  return Object.entries(messages).flatMap(([name, value]) =>
    typeof value === 'string'
      ? [[prefix + name, value] as [string, string]]
      : flatten(value, `${prefix}${name}.`, place),
  );
}

function parse(text: string, description: string): Message {
  try {
    // Tags are for rich text, which a string cannot hold: `<b>` stays as it is written.
    const syntax = new IntlMessageFormat(text, 'en', undefined, { ignoreTag: true }).getAst();
    return { text, syntax, description };
  } catch (cause) {
    const reason = `${description} is not in ICU's format: ${showThrown(cause)}`;
    throw new VernalError('MALFORMED_MESSAGE', reason, { cause });
  }
}
