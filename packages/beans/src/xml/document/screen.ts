import type { SourceLocation } from '../../model/bean-definition.js';
import type { BeanDefinitionStoreError } from '../../model/errors/errors.js';
import { faultAt } from './faults.js';
import { limitExceeded } from './limits.js';

/** A document's text, and the place of an offset in it. */
export interface LocatedText {
  readonly text: string;
  placeOf(offset: number): SourceLocation;
}

const SECTIONS = [
  ['<!--', '-->', 'comment'],
  ['<![CDATA[', ']]>', 'CDATA section'],
  ['<?', '?>', 'processing instruction'],
] as const;

const NOT_A_CHARACTER = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;
const REFERENCE = /&(?:#(\d+)|#x([\da-fA-F]+)|([\p{L}_:][\p{L}\d_:.-]*));/uy;
const DECLARATION = /<!(ENTITY|ATTLIST)/y;
const TAG_NAME = /<\/?([^\s/<>]*)/y;
const PREDEFINED = ['amp', 'lt', 'gt', 'quot', 'apos'];

/**
 * One quick pass ahead of the parser. It bounds the depth before a tree is built, and refuses
 * entities. It also finds what the parser would let through (a bare `&`, a control character) or
 * report at the wrong place (a tag left open).
 */
export function screen(document: LocatedText, maxDepth: number): void {
  const { text } = document;
  const illegal = text.search(NOT_A_CHARACTER);
  if (illegal >= 0) throw illegalCharacter(document, illegal, text.charCodeAt(illegal));
  const open: number[] = [];
  const markup = /[<&]/g;
  for (let found; (found = markup.exec(text));) {
    const at = found.index;
    if (found[0] === '&') checkReference(document, at);
    else if (text[at + 1] === '!' || text[at + 1] === '?') markup.lastIndex = skip(document, at);
    else if (text[at + 1] === '/') closeElement(document, at, open.pop());
    else if (open.length >= maxDepth) {
      throw limitExceeded(document.placeOf(at), 'maxDepth', `Elements nest over ${maxDepth} deep.`);
    } else if (text[endOfTag(document, at) - 1] !== '/') open.push(at);
  }
  const last = open.pop();
  if (last === undefined) return;
  throw malformed(document, last, `<${tagName(text, last)}> is never closed.`);
}

/** Where to go on from, after a comment, CDATA section, instruction or declaration. */
function skip(document: LocatedText, at: number): number {
  const { text } = document;
  for (const [start, end, kind] of SECTIONS) {
    if (!text.startsWith(start, at)) continue;
    const close = text.indexOf(end, at + start.length);
    if (close < 0) throw malformed(document, at, `This ${kind} is never closed.`);
    return close + end.length;
  }
  const declared = matchAt(DECLARATION, text, at)?.[1];
  if (declared === undefined) return endOfTag(document, at, /["'>[]/g);
  const reason = `The DOCTYPE has an <!${declared}> declaration, and those are never applied.`;
  const fix = 'Use a ${placeholder} for shared text, and <import> for another file.';
  throw faultAt({ source: document.placeOf(at) }, 'XML_ENTITY_REFUSED', reason, { fix });
}

/** The offset of the first of `stops` that is outside quotes. */
function endOfTag(document: LocatedText, at: number, stops = /["'<>]/g): number {
  const { text } = document;
  if (tagName(text, at) === '') {
    throw malformed(document, at, "This '<' starts no tag.", "In text, write '&lt;' for it.");
  }
  stops.lastIndex = at + 1;
  for (let found; (found = stops.exec(text)) && found[0] !== '<';) {
    if (found[0] !== '"' && found[0] !== "'") return found.index;
    const close = text.indexOf(found[0], found.index + 1);
    if (close < 0 || text.slice(found.index, close).includes('<')) {
      const reason = "This value lacks its closing quote, or holds a '<'.";
      throw malformed(document, found.index, reason, "In a value, write '&lt;' for '<'.");
    }
    stops.lastIndex = close + 1;
  }
  throw malformed(document, at, `The tag <${tagName(text, at)} lacks its '>'.`);
}

function closeElement(document: LocatedText, at: number, opened: number | undefined): void {
  const name = tagName(document.text, at);
  if (opened === undefined) throw malformed(document, at, `</${name}> closes nothing.`);
  const expected = tagName(document.text, opened);
  if (name === expected) return;
  const { line } = document.placeOf(opened);
  throw malformed(document, at, `</${name}> comes while <${expected}> of line ${line} is open.`);
}

function checkReference(document: LocatedText, at: number): void {
  const [whole, decimal, hex, name] = matchAt(REFERENCE, document.text, at) ?? [];
  if (whole === undefined) {
    throw malformed(document, at, "This '&' starts no reference.", "Write '&amp;' for it.");
  }
  if (name === undefined) {
    const code = Number(decimal ?? `0x${hex}`);
    if (code <= 0x10ffff && !NOT_A_CHARACTER.test(String.fromCodePoint(code))) return;
    throw illegalCharacter(document, at, code);
  }
  if (PREDEFINED.includes(name)) return;
  const reason = `The entity ${whole} is not one of XML's own five, and no other is expanded.`;
  const fix = 'Write the character itself, or its number, as in &#160;.';
  throw faultAt({ source: document.placeOf(at) }, 'XML_ENTITY_REFUSED', reason, { fix });
}

function tagName(text: string, at: number): string {
  return matchAt(TAG_NAME, text, at)![1]!;
}

function matchAt(sticky: RegExp, text: string, at: number): RegExpExecArray | null {
  sticky.lastIndex = at;
  return sticky.exec(text);
}

function illegalCharacter(
  document: LocatedText,
  at: number,
  code: number,
): BeanDefinitionStoreError {
  const shown = code.toString(16).toUpperCase().padStart(4, '0');
  return malformed(document, at, `XML does not allow the character U+${shown}.`);
}

function malformed(
  document: LocatedText,
  at: number,
  reason: string,
  fix?: string,
): BeanDefinitionStoreError {
  return faultAt({ source: document.placeOf(at) }, 'XML_MALFORMED', reason, { fix });
}
