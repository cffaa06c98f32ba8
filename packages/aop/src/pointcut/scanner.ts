import { AopConfigError } from '../errors.js';

const MAX_DEPTH = 100;
const WORDS: Readonly<Record<string, string>> = { '&&': 'and', '||': 'or', '!': 'not' };

/** A position in the text of a pointcut. */
export class Scanner {
  #position = 0;
  #depth = 0;

  constructor(readonly text: string) {}

  /** Where the next token starts. */
  get position(): number {
    while (/\s/.test(this.text.charAt(this.#position))) this.#position++;
    return this.#position;
  }

  sees(token: string): boolean {
    return this.text.startsWith(token, this.position);
  }

  accept(token: string): boolean {
    if (!this.sees(token)) return false;
    this.#position += token.length;
    return true;
  }

  /** Takes the operator or its word. As in Spring, the word needs a space on each side. */
  acceptOperator(operator: '&&' | '||' | '!'): boolean {
    const word = WORDS[operator]!;
    if (this.accept(operator)) return true;
    return this.text[this.position - 1] === ' ' && this.accept(`${word} `);
  }

  expect(token: string): void {
    if (!this.accept(token)) this.fail(`Expected '${token}'.`);
  }

  /** Takes what a sticky regular expression matches here. */
  read(pattern: RegExp, expected: string): string {
    pattern.lastIndex = this.position;
    const token = pattern.exec(this.text)?.[0] ?? this.fail(`Expected ${expected}.`);
    this.#position += token.length;
    return token;
  }

  /** Reads `!`, `&&`, `||` and parentheses, which pointcuts and type patterns have in common. */
  readLogic<T>(logic: Logic<T>): T {
    const list = (operator: '&&' | '||', read: () => T): T[] => {
      const operands = [read()];
      while (this.acceptOperator(operator)) operands.push(read());
      return operands;
    };
    return logic.anyOf(list('||', () => logic.allOf(list('&&', () => this.#readUnary(logic)))));
  }

  #readUnary<T>(logic: Logic<T>): T {
    if (++this.#depth > MAX_DEPTH) this.fail(`It nests more than ${MAX_DEPTH} deep.`);
    let result: T;
    if (this.acceptOperator('!')) {
      result = logic.not(this.#readUnary(logic));
    } else if (this.accept('(')) {
      result = this.readLogic(logic);
      this.expect(')');
    } else {
      result = logic.operand();
    }
    this.#depth--;
    return result;
  }

  expectEnd(): void {
    if (this.position < this.text.length) this.fail("Expected '&&', '||' or the end.");
  }

  fail(reason: string, position = this.position): never {
    const place = `  ${this.text.replace(/\s/g, ' ')}\n  ${' '.repeat(position)}^`;
    throw new AopConfigError('INVALID_POINTCUT', `The pointcut is malformed. ${reason}\n${place}`);
  }
}

/** How to read an operand, and to combine what was read. */
export interface Logic<T> {
  operand(): T;
  not(operand: T): T;
  allOf(operands: T[]): T;
  anyOf(operands: T[]): T;
}
