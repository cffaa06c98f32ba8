import { compare, equals } from '../runtime/comparison.js';
import { mismatch, toBoolean } from '../runtime/conversions.js';
import type { Evaluation, Evaluator, Operation } from '../runtime/evaluation.js';
import { combine, isBetween, isInstance, isMatch } from '../runtime/operators.js';
import type { Arithmetic, Comparison, Node } from '../syntax/tree.js';
import type { Compiler } from './compiler.js';

// Each closure settles numbers and booleans by itself, and hands all else to the general operation.
// A constant on the right, as in `total > 100`, is captured instead of called.

type Ordering = Exclude<Comparison, '==' | '!='>;

/** Comparing with a string up to this long is too cheap to count. */
const SHORT_STRING = 64;

export function compileBinary(node: Node<'binary'>, compiler: Compiler): Evaluator {
  const { at, operator } = node;
  const left = compiler.compile(node.left);
  const right = compiler.compile(node.right);
  const constant = node.right.kind === 'literal' ? node.right.value : undefined;
  switch (operator) {
    case 'and':
      return and(left, node.left.at, right, node.right.at);
    case 'or':
      return or(left, node.left.at, right, node.right.at);
    case '?:':
      return elvis(left, right);
    case '==':
    case '!=':
      return isIdentityEnough(constant)
        ? identity(left, constant, operator === '==')
        : equality(left, right, operator === '==', at);
    case '<':
    case '<=':
    case '>':
    case '>=':
      return typeof constant === 'number'
        ? orderingWith(operator, left, constant, at)
        : ordering(operator, left, right, at);
    case 'between':
      return general(isBetween, left, right, at);
    case 'instanceof':
      return general(isInstance, left, right, at);
    case 'matches':
      return general(isMatch, left, right, at);
    default:
      return typeof constant === 'number'
        ? arithmeticWith(operator, left, constant, at)
        : arithmetic(operator, left, right, at);
  }
}

export function compileUnary(node: Node<'unary'>, compiler: Compiler): Evaluator {
  const { at, operator } = node;
  const operand = compiler.compile(node.operand);
  if (operator === '!') return (self, run) => !holds(operand(self, run), run, at);
  return (self, run) => {
    const value = operand(self, run);
    if (typeof value !== 'number') return mismatch('a number', value, at);
    return operator === '-' ? -value : value;
  };
}

export function compileConditional(node: Node<'conditional'>, compiler: Compiler): Evaluator {
  const { at } = node.test;
  const test = compiler.compile(node.test);
  const yes = compiler.compile(node.yes);
  const no = compiler.compile(node.no);
  return (self, run) => (holds(test(self, run), run, at) ? yes(self, run) : no(self, run));
}

function holds(value: unknown, run: Evaluation, at: number): boolean {
  return value === true || (value !== false && run.apply(at, toBoolean, value));
}

function and(left: Evaluator, leftAt: number, right: Evaluator, rightAt: number): Evaluator {
  return (self, run) =>
    holds(left(self, run), run, leftAt) && holds(right(self, run), run, rightAt);
}

function or(left: Evaluator, leftAt: number, right: Evaluator, rightAt: number): Evaluator {
  return (self, run) =>
    holds(left(self, run), run, leftAt) || holds(right(self, run), run, rightAt);
}

function elvis(left: Evaluator, right: Evaluator): Evaluator {
  return (self, run) => {
    const value = left(self, run);
    return value === null || value === '' ? right(self, run) : value;
  };
}

function isIdentityEnough(constant: unknown): boolean {
  if (typeof constant === 'string') return constant.length <= SHORT_STRING;
  return constant === null || typeof constant === 'boolean';
}

function identity(left: Evaluator, constant: unknown, wanted: boolean): Evaluator {
  return (self, run) => (left(self, run) === constant) === wanted;
}

function equality(left: Evaluator, right: Evaluator, wanted: boolean, at: number): Evaluator {
  return (self, run) => {
    const a = left(self, run);
    const b = right(self, run);
    if (typeof a === 'number' && typeof b === 'number') return (a === b) === wanted;
    return run.apply(at, equals, a, b) === wanted;
  };
}

function isOrdered(operator: Ordering, a: number, b: number): boolean {
  // prettier-ignore
  switch (operator) {
    case '>': return a > b;
    case '<': return a < b;
    case '>=': return a >= b;
    case '<=': return a <= b;
  }
}

function ordering(operator: Ordering, left: Evaluator, right: Evaluator, at: number): Evaluator {
  return (self, run) => {
    const a = left(self, run);
    const b = right(self, run);
    if (typeof a === 'number' && typeof b === 'number') return isOrdered(operator, a, b);
    return isOrdered(operator, run.apply(at, compare, a, b), 0);
  };
}

function orderingWith(operator: Ordering, left: Evaluator, b: number, at: number): Evaluator {
  return (self, run) => {
    const a = left(self, run);
    if (typeof a === 'number') return isOrdered(operator, a, b);
    return isOrdered(operator, run.apply(at, compare, a, b), 0);
  };
}

function calculate(operator: Arithmetic, a: number, b: number): number {
  // prettier-ignore
  switch (operator) {
    case '+': return a + b;
    case '*': return a * b;
    case '-': return a - b;
    case '/': return a / b;
    case '%': return a % b;
    case '^': return a ** b;
  }
}

function arithmetic(
  operator: Arithmetic,
  left: Evaluator,
  right: Evaluator,
  at: number,
): Evaluator {
  return (self, run) => {
    const a = left(self, run);
    const b = right(self, run);
    if (typeof a === 'number' && typeof b === 'number') return calculate(operator, a, b);
    return run.apply(at, combine, a, b, operator);
  };
}

function arithmeticWith(operator: Arithmetic, left: Evaluator, b: number, at: number): Evaluator {
  return (self, run) => {
    const a = left(self, run);
    return typeof a === 'number'
      ? calculate(operator, a, b)
      : run.apply(at, combine, a, b, operator);
  };
}

function general(
  operation: Operation<unknown, unknown, undefined, boolean>,
  left: Evaluator,
  right: Evaluator,
  at: number,
): Evaluator {
  return (self, run) => run.apply(at, operation, left(self, run), right(self, run));
}
