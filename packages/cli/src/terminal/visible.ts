/** What a terminal or a parser would obey, what reorders text, and what XML cannot hold. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}\ufffe\uffff]/gu;

/** The text on one line, with each character that is not plain text spelt as `\u001b`. */
export function visible(text: string): string {
  return text.replace(UNPRINTABLE, (it) => `\\u${it.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** As `visible`, but keeps the line breaks. */
export function visibleLines(text: string): string {
  return text.replaceAll('\t', '  ').split(/\r?\n/).map(visible).join('\n');
}

/** JSON that is safe to print. The escapes of `visible` are JSON's too, so it parses the same. */
export function visibleJson(data: unknown): string {
  return visibleLines(JSON.stringify(data, undefined, 2));
}
