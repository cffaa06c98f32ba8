import { decodeText } from '@vernal/core/internal';

const DECLARED_ENCODING = /^<\?xml\s[^>]*?encoding\s*=\s*["']([^"']*)["']/;

/** A document's text. A byte-order mark decides, then the declaration, and else it is UTF-8. */
export function decodeDocument(bytes: Uint8Array, description: string): string {
  const declared = DECLARED_ENCODING.exec(String.fromCharCode(...bytes.subarray(0, 256)))?.[1];
  // A declaration that can be read a byte at a time is not in UTF-16, whatever it says.
  const encoding = /^utf-?16/i.test(declared ?? '') ? undefined : declared;
  return decodeText(bytes, { encoding, description });
}

/** Trims as Java does, so that a no-break or ideographic space stays part of a value. */
export function trimMarkupSpace(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && text[start]! <= ' ') start++;
  while (end > start && text[end - 1]! <= ' ') end--;
  return text.slice(start, end);
}

/** The items of a list that commas, semicolons or white space separate. */
export function splitNames(list = ''): string[] {
  return list.split(/[,;\s]+/).filter(Boolean);
}

/** The items of a list that commas alone separate. */
export function splitCommas(list = ''): string[] {
  return list.split(',').map(trimMarkupSpace).filter(Boolean);
}
