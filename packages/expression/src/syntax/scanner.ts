import { parseError } from '../errors.js';
import { pastLimit, type Limits } from '../limits.js';

// prettier-ignore
type Punctuation =
  | '(' | ')' | '[' | ']' | '{' | '}' | ',' | ':' | '.' | '#' | '@' | '&' | '=' | '?' | '!'
  | '+' | '-' | '*' | '/' | '%' | '^' | '<' | '>' | '<=' | '>=' | '==' | '!=' | '&&' | '||'
  | '++' | '--' | '?.' | '?:' | '?[' | '^[' | '$[' | '![';

export type Token = Punctuation | 'name' | 'number' | 'string' | 'placeholder' | 'end';

const LETTER = /\p{L}/u;
const NUMBER = /0x[\da-f]+l?|\d+l|\d+(?:\.\d+)?(?:e[+-]?\d+)?[fd]?/iy;
/** So many digits are held exactly, and one division then rounds as `Number` does. */
const EXACT_DIGITS = 15;

const isDigit = (code: number): boolean => code >= 0x30 && code <= 0x39;
const isSpace = (code: number): boolean =>
  code === 0x20 || code === 0x0a || code === 0x09 || code === 0x0d;

function startsName(code: number): boolean {
  if (code > 0x7f) return LETTER.test(String.fromCharCode(code));
  const lower = code | 0x20;
  return (lower >= 0x61 && lower <= 0x7a) || code === 0x5f || code === 0x24;
}

/** The offset after the `}` that closes the `${` at `start`, or -1 if none does. */
export function placeholderEnd(text: string, start: number): number {
  for (let at = start + 1, open = 0; at < text.length; at++) {
    if (text[at] === '{') open++;
    else if (text[at] === '}' && --open === 0) return at + 1;
  }
  return -1;
}

/** Holds one token at a time, in its own fields, so that scanning allocates nothing but names. */
export class Scanner {
  token: Token = 'end';
  start = 0;
  end = 0;
  /** The name, or the content of the string. */
  value = '';
  number = 0;
  /** How many tokens have been read. */
  count = 0;
  /** The offset at which the expression becomes too long. */
  #lastOffset = 0;

  constructor(
    readonly text: string,
    readonly limits: Limits,
    /** Whether `${...}` is one token, and is kept whole in a string. */
    readonly placeholders: boolean,
  ) {}

  /** Reads the first token of an expression that may take up `room` characters. */
  begin(offset: number, room: number): void {
    this.end = offset;
    this.#lastOffset = offset + room;
    this.next();
  }

  next(): void {
    const { text } = this;
    let at = this.end;
    while (at < text.length && isSpace(text.charCodeAt(at))) at++;
    if (at > this.#lastOffset) {
      this.fail(pastLimit(this.limits, 'maxLength'), this.#lastOffset, 'EXPRESSION_LIMIT');
    }
    this.start = this.end = at;
    this.count++;
    this.token = at < text.length ? this.#read(text.charCodeAt(at)) : 'end';
  }

  fail(reason: string, at = this.start, code?: string): never {
    throw parseError(this.text, at, reason, code);
  }

  #read(code: number): Token {
    if (isDigit(code)) return this.#readNumber();
    if (code !== 0x24 && startsName(code)) return this.#readName();
    const char = this.text[this.end++]!;
    // prettier-ignore
    switch (char) {
      case '(': case ')': case '[': case ']': case '{': case '}': case ',':
      case ':': case '.': case '#': case '@': case '*': case '/': case '%':
        return char;
      case "'": case '"': return this.#readString(char);
      case '+': return this.#take('+') ? '++' : '+';
      case '-': return this.#take('-') ? '--' : '-';
      case '<': return this.#take('=') ? '<=' : '<';
      case '>': return this.#take('=') ? '>=' : '>';
      case '=': return this.#take('=') ? '==' : '=';
      case '&': return this.#take('&') ? '&&' : '&';
      case '^': return this.#take('[') ? '^[' : '^';
      case '!': return this.#take('=') ? '!=' : this.#take('[') ? '![' : '!';
      case '?': return this.#take('.') ? '?.' : this.#take(':') ? '?:' : this.#take('[') ? '?[' : '?';
      case '|': return this.#take('|') ? '||' : this.fail("A single '|' is no operator. Write '||' or 'or'.");
      case '$': return this.#take('[') ? '$[' : this.#readDollar();
      default: return this.fail('This character has no meaning outside quotes.');
    }
  }

  #take(char: string): boolean {
    if (this.end === this.text.length || this.text[this.end] !== char) return false;
    this.end++;
    return true;
  }

  #readName(): Token {
    const { text } = this;
    let at = this.start + 1;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (!startsName(code) && !isDigit(code)) break;
    }
    if (this.placeholders && text.startsWith('${', at - 1)) {
      this.fail('A placeholder is a value of its own, and cannot be part of a name.', at - 1);
    }
    this.value = text.slice(this.start, (this.end = at));
    return 'name';
  }

  #readDollar(): Token {
    if (!this.placeholders || !this.#take('{')) return this.#readName();
    this.end = placeholderEnd(this.text, this.start);
    if (this.end < 0) this.fail("This placeholder has no closing '}'.");
    this.value = this.text.slice(this.start, this.end);
    return 'placeholder';
  }

  #readNumber(): Token {
    const { text, start } = this;
    let digits = 0;
    let scale = 0;
    let at = start;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (isDigit(code)) {
        digits = digits * 10 + (code - 0x30);
        scale *= 10;
      } else if (code === 0x2e && scale === 0 && isDigit(text.charCodeAt(at + 1))) scale = 1;
      else if (startsName(code)) return this.#readAnyNumber();
      else break;
    }
    if (at - start > EXACT_DIGITS) return this.#readAnyNumber();
    this.number = scale === 0 ? digits : digits / scale;
    this.end = at;
    return 'number';
  }

  #readAnyNumber(): Token {
    NUMBER.lastIndex = this.start;
    NUMBER.test(this.text);
    const written = this.text.slice(this.start, (this.end = NUMBER.lastIndex));
    if (/[ex]/i.test(this.text.charAt(this.end))) this.fail('This number is not complete.');
    // Java's suffixes are accepted, and mean nothing: there is one type of number.
    const plain = Number(written);
    this.number = Number.isNaN(plain) ? Number(written.slice(0, -1)) : plain;
    if (this.number > Number.MAX_SAFE_INTEGER) {
      const isWhole = /^(0x|\d+l?$)/i.test(written);
      if (isWhole || this.number === Infinity) this.fail('This number is too large to be exact.');
    }
    return 'number';
  }

  #readString(quote: string): Token {
    const { text } = this;
    let doubled = false;
    for (let at = this.end; at < text.length; at++) {
      if (this.placeholders && text.startsWith('${', at)) {
        at = Math.max(at, placeholderEnd(text, at) - 1);
      } else if (text[at] === quote && text.charAt(at + 1) === quote) {
        doubled = true;
        at++;
      } else if (text[at] === quote) {
        const content = text.slice(this.end, at);
        this.value = doubled ? content.replaceAll(quote + quote, quote) : content;
        this.end = at + 1;
        return 'string';
      }
    }
    return this.fail('This string has no closing quote.');
  }
}
