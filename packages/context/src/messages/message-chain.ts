import {
  NoSuchMessageError,
  type MessageArguments,
  type MessageRest,
  type ReportingSource,
} from './message-source.js';

/** Asks a context's source, then those of its ancestors. A default is used only after them all. */
export function findMessage(
  sources: readonly ReportingSource[],
  code: string,
  args: MessageArguments | undefined,
  rest: MessageRest,
): string {
  const locale = rest.length === 2 ? rest[1] : rest[0];
  let missing: NoSuchMessageError | undefined;
  let echoesCode = false;
  for (const source of sources) {
    if (source.fallsBackToCode?.(code, locale)) {
      echoesCode = true;
      continue;
    }
    try {
      return source.getMessage(code, args, locale);
    } catch (error) {
      if (!(error instanceof NoSuchMessageError)) throw error;
      missing ??= error;
    }
  }
  if (rest.length === 2) return sources[0]?.getMessage(code, args, ...rest) ?? rest[0];
  if (echoesCode) return code;
  throw missing ?? new NoSuchMessageError(code, locale, "Define a bean named 'messageSource'.");
}
