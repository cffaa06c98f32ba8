import { pastLimit, type Limits } from '../limits.js';
import { infixOperator, levelOf, RELATION } from './operators.js';
import { Scanner, type Token } from './scanner.js';
import { bareName, type Node, type Slot } from './tree.js';

const literal = (at: number, value: Node<'literal'>['value']): Node => ({
  kind: 'literal',
  at,
  value,
});

/** Reads SpEL's grammar by recursive descent. The parts of one text share its length limit. */
export class Parser {
  /** The placeholders that have been read, by the index in their nodes. */
  readonly slots: Slot[] = [];
  readonly #scanner: Scanner;
  #room: number;
  #depth = 0;

  constructor(text: string, limits: Limits, placeholders = false) {
    this.#scanner = new Scanner(text, limits, placeholders);
    this.#room = limits.maxLength;
  }

  /** Parses the whole text as one expression. */
  parseAll(): Node {
    this.#scanner.begin(0, this.#room);
    const node = this.#expression();
    if (!this.#is('end')) this.#unexpected('an operator or the end');
    return node;
  }

  /** Parses the `#{...}` that starts at this offset. `end` is the offset after it. */
  parsePart(start: number): { node: Node; end: number } {
    const scanner = this.#scanner;
    scanner.begin(start + 2, this.#room);
    const node = this.#expression();
    if (this.#is('end')) scanner.fail("This '#{' has no closing '}'.", start);
    // The brace is not consumed, since what follows it is not made of tokens.
    if (!this.#is('}')) this.#unexpected("an operator or '}'");
    this.#room -= scanner.start - (start + 2);
    return { node, end: scanner.end };
  }

  #expression(): Node {
    // As in Spring, a missing operand of `?:`, and a missing left side of `?` or `=`, is null.
    const isMissing = this.#is('?:') || this.#is('?') || this.#is('=');
    const left = isMissing ? literal(this.#scanner.start, null) : this.#binary(1);
    const at = this.#scanner.start;
    if (this.#take('=')) return { kind: 'assign', at, place: left, value: this.#binary(1) };
    if (!this.#is('?:') && !this.#is('?')) return left;
    this.#descend();
    const node = this.#choice(left, at);
    this.#depth--;
    return node;
  }

  #choice(left: Node, at: number): Node {
    if (this.#take('?:')) {
      const isMissing = ['end', ')', ']', '}', ',', ':'].includes(this.#scanner.token);
      const right = isMissing ? literal(at, null) : this.#expression();
      return { kind: 'binary', at, operator: '?:', left, right };
    }
    this.#expect('?');
    const yes = this.#expression();
    this.#expect(':');
    return { kind: 'conditional', at, test: left, yes, no: this.#expression() };
  }

  #binary(lowest: number): Node {
    const scanner = this.#scanner;
    let left = this.#power();
    for (let previous = 0; ;) {
      const operator = infixOperator(scanner);
      const level = operator ? levelOf(operator) : 0;
      if (!operator || level < lowest) return left;
      if (level === RELATION && previous === RELATION) {
        scanner.fail("Comparisons do not chain. Join them with 'and', or add parentheses.");
      }
      const at = this.#skip();
      left = { kind: 'binary', at, operator, left, right: this.#binary(level + 1) };
      previous = level;
    }
  }

  #power(): Node {
    const left = this.#unary();
    const { token, start: at } = this.#scanner;
    if (this.#take('^')) return { kind: 'binary', at, operator: '^', left, right: this.#unary() };
    if (token !== '++' && token !== '--') return left;
    this.#skip();
    return { kind: 'increment', at, place: left, by: token === '++' ? 1 : -1, prefix: false };
  }

  #unary(): Node {
    const { token, start: at } = this.#scanner;
    const operator = this.#isWord('not') ? '!' : token;
    let node: Node;
    this.#descend();
    if (operator === '!' || operator === '-' || operator === '+') {
      this.#skip();
      node = { kind: 'unary', at, operator, operand: this.#unary() };
    } else if (operator === '++' || operator === '--') {
      this.#skip();
      const by = operator === '++' ? 1 : -1;
      node = { kind: 'increment', at, place: this.#unary(), by, prefix: true };
    } else {
      node = this.#chain(this.#primary());
    }
    this.#depth--;
    return node;
  }

  #chain(start: Node): Node {
    for (let node = start; ;) {
      const { token } = this.#scanner;
      if (token !== '.' && token !== '?.' && token !== '[') return node;
      if (token !== '[') this.#skip();
      node = this.#is('#')
        ? { kind: 'within', at: this.#scanner.start, target: node, body: this.#variable() }
        : (this.#link(node, token === '?.') ?? this.#unexpected('a name'));
    }
  }

  #link(target: Node | undefined, safe: boolean): Node | undefined {
    const scanner = this.#scanner;
    const { token, start: at, value: name, count } = scanner;
    if (this.#take('name')) {
      if (!this.#is('(')) return { kind: 'property', at, target, safe, name };
      return { kind: 'method', at, target, safe, name, args: this.#arguments() };
    }
    const isLoop = token === '?[' || token === '^[' || token === '$[' || token === '![';
    if (!isLoop && token !== '[') return undefined;
    this.#skip();
    const body = this.#expression();
    const weight = scanner.count - count - 1;
    this.#expect(']');
    if (isLoop) return { kind: 'loop', at, target, safe, mode: token, body, weight };
    return { kind: 'index', at, target, safe, index: body };
  }

  #primary(): Node {
    const { token, value, number, placeholders } = this.#scanner;
    switch (token) {
      case 'name':
        return this.#keyword() ?? this.#link(undefined, false)!;
      case 'number':
        return literal(this.#skip(), number);
      case 'string':
        if (placeholders && value.includes('${')) return this.#slot(true);
        return literal(this.#skip(), value);
      case 'placeholder':
        return this.#slot(false);
      case '#':
        return this.#variable();
      case '@':
      case '&':
        return this.#bean();
      case '{':
        return this.#listOrMap();
      case '(': {
        this.#skip();
        const node = this.#expression();
        this.#expect(')');
        return node;
      }
      default:
        return this.#link(undefined, false) ?? this.#unexpected('a value');
    }
  }

  #keyword(): Node | undefined {
    if (this.#isWord('true')) return literal(this.#skip(), true);
    if (this.#isWord('false')) return literal(this.#skip(), false);
    if (this.#isWord('null')) return literal(this.#skip(), null);
    const word = this.#scanner.value;
    if (word !== 'T' && !this.#isWord('new')) return undefined;
    const at = this.#skip();
    // In `map[T]` and `map[new]` the word is a key.
    if (this.#is(']')) return { kind: 'property', at, target: undefined, safe: false, name: word };
    if (word !== 'T') return { kind: 'new', at, name: this.#typeName(), args: this.#arguments() };
    this.#expect('(');
    const name = this.#typeName();
    this.#expect(')');
    return { kind: 'type', at, name };
  }

  #typeName(): string {
    const pieces: string[] = [];
    for (; this.#is('name') || this.#is('.'); this.#skip()) {
      if (this.#is('name')) pieces.push(this.#scanner.value);
    }
    return pieces.length > 0 ? pieces.join('.') : this.#unexpected('the name of a type');
  }

  #slot(quoted: boolean): Node {
    const text = this.#scanner.value;
    const at = this.#skip();
    return { kind: 'slot', at, index: this.slots.push({ text, quoted, at }) - 1 };
  }

  #variable(): Node {
    const at = this.#skip();
    const name = this.#scanner.value;
    if (!this.#take('name')) this.#unexpected('the name of a variable');
    if (!this.#is('(')) return { kind: 'variable', at, name };
    return { kind: 'function', at, name, args: this.#arguments() };
  }

  #bean(): Node {
    const scanner = this.#scanner;
    const prefix = this.#is('&') ? '&' : '';
    const at = this.#skip();
    const name = scanner.value;
    if (
      this.#is('placeholder') ||
      (scanner.placeholders && this.#is('string') && name.includes('${'))
    ) {
      scanner.fail('A placeholder is a value, and cannot choose the bean.');
    }
    if (!this.#take('name') && !this.#take('string')) this.#unexpected('the name of a bean');
    return { kind: 'bean', at, name: prefix + name };
  }

  #arguments(): Node[] {
    const args: Node[] = [];
    this.#expect('(');
    while (!this.#is(')')) {
      args.push(this.#expression());
      if (!this.#take(',')) break;
    }
    this.#expect(')');
    return args;
  }

  #listOrMap(): Node {
    const at = this.#skip();
    let node: Node;
    if (this.#is('}')) {
      node = { kind: 'list', at, items: [] };
    } else if (this.#take(':')) {
      node = { kind: 'map', at, keys: [], values: [] };
    } else {
      const first = this.#expression();
      node = this.#is(':') ? this.#restOfMap(at, first) : this.#restOfList(at, first);
    }
    this.#expect('}');
    return node;
  }

  #restOfList(at: number, first: Node): Node {
    const items = [first];
    while (this.#take(',')) items.push(this.#expression());
    return { kind: 'list', at, items };
  }

  #restOfMap(at: number, first: Node): Node {
    const keys: Node[] = [];
    const values: Node[] = [];
    for (let key = first; ; key = this.#expression()) {
      const name = bareName(key);
      keys.push(name === undefined ? key : literal(key.at, name));
      this.#expect(':');
      values.push(this.#expression());
      if (!this.#take(',')) return { kind: 'map', at, keys, values };
    }
  }

  #descend(): void {
    const scanner = this.#scanner;
    if (++this.#depth <= scanner.limits.maxDepth) return;
    scanner.fail(pastLimit(scanner.limits, 'maxDepth'), scanner.start, 'EXPRESSION_LIMIT');
  }

  #is(token: Token): boolean {
    return this.#scanner.token === token;
  }

  #isWord(word: string): boolean {
    const { token, value } = this.#scanner;
    if (token !== 'name' || value.length !== word.length) return false;
    // The first letter rules out most names, and needs no new string.
    return (value.charCodeAt(0) | 0x20) === word.charCodeAt(0) && value.toLowerCase() === word;
  }

  /** Moves past the current token, and gives its offset. */
  #skip(): number {
    const at = this.#scanner.start;
    this.#scanner.next();
    return at;
  }

  #take(token: Token): boolean {
    if (!this.#is(token)) return false;
    this.#scanner.next();
    return true;
  }

  #expect(token: Token): void {
    if (!this.#take(token)) this.#unexpected(`'${token}'`);
  }

  #unexpected(wanted: string): never {
    const { token } = this.#scanner;
    const found = token === 'end' ? 'the end' : /^\w/.test(token) ? `a ${token}` : `'${token}'`;
    return this.#scanner.fail(`Expected ${wanted}, but found ${found}.`);
  }
}
