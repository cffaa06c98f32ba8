import { token, VernalError, type Logger, type Token } from '@vernal/core';

/** What a message's `{0}` or `{name}` stands for. */
export type MessageArguments = readonly unknown[] | Readonly<Record<string, unknown>>;

/** A language tag such as `de-AT`. `undefined` is the source's default. */
export type MessageLocale = string | Intl.Locale | undefined;

/** Gives text by its code, in a locale. */
export interface MessageSource {
  /** The message. If there is none, throws a {@link NoSuchMessageError}. */
  getMessage(code: string, args?: MessageArguments, locale?: MessageLocale): string;
  /** The message, or else `defaultMessage`, formatted in the same way. */
  getMessage(
    code: string,
    args: MessageArguments | undefined,
    defaultMessage: string,
    locale: MessageLocale,
  ): string;
}

/** What our own sources offer a context besides. */
export interface ReportingSource extends MessageSource {
  readonly warnings?: readonly string[];
  reportTo?(logger: Logger): void;
  /** Whether it has no such message, and would answer with the code instead. */
  fallsBackToCode?(code: string, locale: MessageLocale): boolean;
}

/** What follows `args` in the two forms of `getMessage`. */
export type MessageRest =
  [locale?: MessageLocale] | [defaultMessage: string, locale: MessageLocale];

/** The key of the bean that answers a context's `getMessage`. The name `messageSource` does too. */
export const MESSAGE_SOURCE: Token<MessageSource> = /* @__PURE__ */ token('MessageSource');

/** No source has a message of this code. */
export class NoSuchMessageError extends VernalError {
  constructor(messageCode: string, locale?: MessageLocale, fix?: string) {
    const where = locale === undefined ? '' : ` for the locale '${locale}'`;
    super('NO_SUCH_MESSAGE', `There is no message '${messageCode}'${where}. ${fix ?? ''}`.trim());
  }

  override get name(): string {
    return 'NoSuchMessageError';
  }
}
