import { VernalError } from '@vernal/core';

/** Stands for the messages that hold for every locale. */
export const ROOT = '';

/** The language tag in its usual spelling. Java's `de_AT` is `de-AT`. */
export function languageTag(locale: string | Intl.Locale): string {
  try {
    return Intl.getCanonicalLocales(String(locale).replaceAll('_', '-'))[0]!;
  } catch (cause) {
    const reason = `'${String(locale)}' is not a language tag such as 'en' or 'de-AT'.`;
    throw new VernalError('INVALID_LOCALE', reason, { cause });
  }
}

/** The tag and those that stand in for it: `zh-Hant-TW`, `zh-Hant`, `zh-TW`, `zh`. */
export function fallbacksOf(tag: string): string[] {
  const { baseName, language, script, region } = new Intl.Locale(tag);
  const shorter = [[script, region], [script], [region], []];
  const tags = shorter
    .filter((parts) => parts.every(Boolean))
    .map((parts) => [language, ...parts].join('-'));
  return [...new Set([baseName, ...tags])];
}
