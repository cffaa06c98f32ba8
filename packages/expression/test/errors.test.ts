import { VernalError } from '@vernal/core';
import {
  ExpressionEvaluationError,
  ExpressionParseError,
  parseExpression,
} from '@vernal/expression';
import { describe, expect, it } from 'vitest';
import { codeOf, evaluate, thrownBy, trusted } from './support.js';

describe('an error', () => {
  it('marks the place of a syntax fault', () => {
    const error = thrownBy(() => parseExpression('1 + * 2'));
    expect(error).toBeInstanceOf(ExpressionParseError);
    expect(error).toBeInstanceOf(VernalError);
    expect(error).toMatchObject({
      name: 'ExpressionParseError',
      code: 'EXPRESSION_SYNTAX',
      expression: '1 + * 2',
      position: 4,
      message: "Expected a value, but found '*'.\n  1 + * 2\n      ^",
    });
  });

  it('marks a missing name, and offers a near one', () => {
    const error = thrownBy(() => evaluate('order.totl > 1', { order: { total: 2 } }));
    expect(error).toBeInstanceOf(ExpressionEvaluationError);
    expect(error.message).toBe(
      "There is no 'totl' in a map. Did you mean 'total'?\n  order.totl > 1\n        ^",
    );
  });

  it('shows only the line, and the stretch of it, that holds the place', () => {
    expect(thrownBy(() => evaluate('1 +\r\n\tnull\r\n + 2')).message).toMatch(
      /\n {2}line 1: 1 \+\n {12}\^$/,
    );
    const long = `${'1 + '.repeat(100)}; ${'2 + '.repeat(100)}`;
    const [, line, mark] = thrownBy(() => evaluate(long)).message.split('\n');
    expect(line.length).toBeLessThan(130);
    expect(line[mark.indexOf('^')]).toBe(';');
  });

  it('counts the place from the start of a template', () => {
    const expression = parseExpression('Dear #{name}, #{1 + true}', { template: true });
    expect(thrownBy(() => expression.getValue({ name: 'Ada' })).position).toBe(18);
  });

  it.each(['broken', 'run()', '#run()', 'new Broken()', '@bean', 'broken = 1', '#broken'])(
    'has what user code threw in %s as its cause',
    (text) => {
      const cause = { any: 'value' };
      function run() {
        throw cause;
      }
      const root = Object.defineProperty({ run }, 'broken', { get: run, set: run });
      const options = { variables: root, types: { Broken: run }, beans: { getBean: run } };
      const error = thrownBy(() => trusted(`1 + (${text})`, root, options));
      expect(error).toMatchObject({ code: 'EXPRESSION_CALL_FAILED', position: 5 });
      expect(error.cause).toBe(cause);
    },
  );

  it.each(['9007199254740993', '0xFFFFFFFFFFFFFFFF', '1e999', '1e', '0x'])(
    'refuses the number %s',
    (text) => expect(codeOf(() => parseExpression(text))).toBe('EXPRESSION_SYNTAX'),
  );

  it.each([
    [() => parseExpression(undefined), /is a string, not null/],
    [() => parseExpression('1', { templat: true }), /Did you mean 'template'/],
    [() => parseExpression('1', { limits: { maxStep: 1 } }), /Did you mean 'maxSteps'/],
    [() => parseExpression('1', { limits: { maxDepth: NaN } }), /'maxDepth' must be a positive/],
    [() => parseExpression('1', { limits: 5 }), /takes an object/],
  ])('names a bad argument (%#)', (step, message) => {
    expect(thrownBy(step)).toMatchObject({
      code: 'INVALID_ARGUMENT',
      message: expect.stringMatching(message),
    });
  });
});
