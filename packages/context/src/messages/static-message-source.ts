import { VernalError, type Logger } from '@vernal/core';
import { beyondLimit, type Limits } from '@vernal/core/config/internal';
import {
  defaultLogger,
  didYouMean,
  isPlainObject,
  requireKnownOptions,
  showThrown,
} from '@vernal/core/internal';
import { fallbacksOf, languageTag, ROOT } from './locales.js';
import { MessageFormat } from './message-format.js';
import { messageLimitsOf, requireShallow, type MessageLimits } from './message-limits.js';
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
  /** Bounds on the size of files and on nesting. */
  readonly limits?: MessageLimits;
}

interface Message {
  readonly text: string;
  /** Names it in errors. */
  readonly description: string;
  readonly warnings: readonly string[];
}

/** Callers choose locales, often from a request, so what is kept for them has a bound. */
const MOST_FORMATS = 2000;

/** ICU messages from objects, with fallback from `de-AT` to `de`, and on to the default. */
export class StaticMessageSource implements MessageSource {
  defaultLocale: string;
  /** Whether a message that is missing is answered with its code. By default that is an error. */
  useCodeAsDefaultMessage = false;
  /** They hold for the messages that are added from now on. */
  limits: MessageLimits | undefined;
  readonly #bundles = new Map<string, Map<string, Message>>();
  readonly #formats = new Map<string, MessageFormat>();
  readonly #warnings = new Set<string>();
  readonly #unreported: string[] = [];
  #logger: Logger | undefined;

  constructor(options: MessageSourceOptions = {}) {
    requireKnownOptions('A message source', options, ['messages', 'defaultLocale', 'limits']);
    messageLimitsOf((this.limits = options.limits));
    this.defaultLocale = languageTag(options.defaultLocale ?? 'en');
    for (const [locale, messages] of Object.entries(options.messages ?? {})) {
      this.addMessages(messages, locale);
    }
  }

  /** Adds or replaces messages, and refuses a malformed one. `origin` names their file in errors. */
  addMessages(messages: Messages, locale: string | Intl.Locale = ROOT, origin?: string): void {
    const tag = locale === ROOT ? ROOT : languageTag(locale);
    const place = origin ?? (tag === ROOT ? 'the root bundle' : `the locale '${tag}'`);
    const limits = messageLimitsOf(this.limits);
    const parsed = flatten(messages, '', place, limits).map(
      ([code, text]) => [code, parse(text, `The message '${code}' of ${place}`, limits)] as const,
    );
    const bundle = this.#bundles.get(tag) ?? new Map<string, Message>();
    this.#bundles.set(tag, bundle);
    for (const [code, message] of parsed) {
      bundle.set(code, message);
      for (const warning of message.warnings) this.warn(warning);
    }
  }

  /**
   * What its messages hold that is not followed, a sentence each. They go to the context's logger,
   * or without a context to the console when the first message is asked for.
   */
  get warnings(): readonly string[] {
    return [...this.#warnings];
  }

  /** @internal */
  reportTo(logger: Logger): void {
    this.#logger = logger;
    for (const warning of this.#unreported.splice(0)) logger.warn(warning);
  }

  /** @internal */
  fallsBackToCode(code: string, locale: MessageLocale): boolean {
    if (!this.useCodeAsDefaultMessage) return false;
    const tags = this.#tagsFor(languageTag(locale ?? this.defaultLocale));
    return !tags.some((tag) => this.#bundles.get(tag)?.has(code));
  }

  /** @internal */
  protected warn(warning: string): void {
    if (this.#warnings.has(warning)) return;
    this.#warnings.add(warning);
    if (this.#logger) this.#logger.warn(warning);
    else this.#unreported.push(warning);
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
    const tags = this.#tagsFor(tag);
    if (!this.#logger) this.reportTo(defaultLogger);
    for (const found of tags) {
      const message = this.#bundles.get(found)?.get(code);
      if (!message) continue;
      // Plural rules belong to the language that the text is in.
      const isForeign = found !== ROOT && !fallbacksOf(tag).includes(found);
      return this.#format(message, args, isForeign ? languageTag(this.defaultLocale) : tag);
    }
    if (rest.length === 2) {
      const message = parse(
        rest[0],
        `The default message of '${code}'`,
        messageLimitsOf(this.limits),
      );
      if (this.#warnings.size < MOST_FORMATS) for (const it of message.warnings) this.warn(it);
      return this.#format(message, args, tag);
    }
    if (this.useCodeAsDefaultMessage) return code;
    const known = tags.flatMap((it) => [...(this.#bundles.get(it)?.keys() ?? [])]);
    throw new NoSuchMessageError(code, tag, didYouMean(code, known));
  }

  /**
   * The bundles to ask, in order. As in Java, the root completes a language that has a bundle, and
   * the default replaces one that has none.
   */
  #tagsFor(tag: string): string[] {
    const own = fallbacksOf(tag);
    const defaults = fallbacksOf(languageTag(this.defaultLocale));
    const hasOwn = own.some((it) => this.#bundles.has(it));
    return hasOwn ? [...own, ROOT, ...defaults] : [...defaults, ROOT];
  }

  #format(message: Message, args: MessageArguments | undefined, tag: string): string {
    const key = `${tag} ${message.text}`;
    let format = this.#formats.get(key);
    if (!format) {
      if (this.#formats.size >= MOST_FORMATS) this.#formats.clear();
      this.#formats.set(key, (format = new MessageFormat(message.text, tag)));
    }
    try {
      return format.format(args);
    } catch (cause) {
      const reason = `${message.description} cannot be formatted: ${showThrown(cause)}`;
      throw new VernalError('INVALID_MESSAGE_ARGUMENTS', reason, { cause });
    }
  }
}

function flatten(
  messages: unknown,
  prefix: string,
  place: string,
  limits: Limits,
  depth = 1,
): [string, string][] {
  if (!isPlainObject(messages)) {
    const subject = prefix ? `The message '${prefix.slice(0, -1)}' of` : 'What is given for';
    const wanted = prefix ? 'neither text nor' : 'not';
    throw new VernalError('MALFORMED_MESSAGE', `${subject} ${place} is ${wanted} a plain object.`);
  }
  if (depth > limits.depth) throw beyondLimit(`The messages of ${place}`, 'depth', limits);
  return Object.entries(messages).flatMap(([name, value]) =>
    typeof value === 'string'
      ? [[prefix + name, value] as [string, string]]
      : flatten(value, `${prefix}${name}.`, place, limits, depth + 1),
  );
}

function parse(text: string, description: string, limits: Limits): Message {
  requireShallow(text, description, limits);
  try {
    const { doubts } = new MessageFormat(text, 'en');
    return { text, description, warnings: doubts.map((doubt) => `${description} ${doubt}`) };
  } catch (cause) {
    const reason = `${description} is not in ICU's format: ${showThrown(cause)}`;
    throw new VernalError('MALFORMED_MESSAGE', reason, { cause });
  }
}
