import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  ExpressionEvaluationError,
  ExpressionParseError,
  parseExpression,
} from '@vernal/expression';

class Point {
  static DIMENSIONS = 2;

  static diagonal(n) {
    return new Point(n, n);
  }

  constructor(x, y) {
    this.x = x;
    this.y = y;
  }

  get label() {
    return `${this.x}:${this.y}`;
  }

  sum() {
    return this.x + this.y;
  }

  plus(other) {
    return new Point(this.x + other.x, this.y + other.y);
  }
}

class Greeter {
  prefix = 'Hello';
  calls = 0;

  greet(who) {
    return `${this.prefix}, ${who}`;
  }

  next() {
    return ++this.calls;
  }

  fail() {
    throw new Error('The greeter failed.');
  }
}

class Ticket {
  code = 'T-100';
  seats = 4;
}

class TicketFactory {
  issuer = 'box office';
}

function readFixture(folder) {
  const beside = join(folder, 'fixture.json');
  const file = existsSync(beside) ? beside : new URL('../expression/fixture.json', import.meta.url);
  return JSON.parse(readFileSync(file, 'utf8'));
}

export function run({ expr, template }, folder) {
  const { root, variables } = readFixture(folder);
  const beans = new Map([
    ['greeter', new Greeter()],
    ['ticket', new Ticket()],
    ['&ticket', new TicketFactory()],
  ]);
  try {
    const value = parseExpression(expr, { template }).getValue(root, {
      variables,
      functions: { clamp: (v, low, high) => Math.min(Math.max(v, low), high) },
      beans: { getBean: (name) => beans.get(name) },
      types: { 'geo.Point': Point },
      trusted: true,
    });
    return { value: JSON.parse(JSON.stringify(value)) };
  } catch (error) {
    if (error instanceof ExpressionParseError) return { error: 'parse' };
    if (error instanceof ExpressionEvaluationError) return { error: 'evaluation' };
    throw error;
  }
}
