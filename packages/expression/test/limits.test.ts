import { ExpressionParseError, parseExpression } from '@vernal/expression';
import { describe, expect, it } from 'vitest';
import { thrownBy, trusted } from './support.js';

const past = (limit) => ({ code: 'EXPRESSION_LIMIT', message: expect.stringContaining(limit) });
const TEN = '{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}';

describe('the default limits', () => {
  it.each([
    ['a long string', `'${'a'.repeat(10_000)}'`, 'maxLength'],
    ['much space', `1${' '.repeat(10_000)}`, 'maxLength'],
    ['parentheses', '('.repeat(5000), 'maxDepth'],
    ['braces', '{'.repeat(5000), 'maxDepth'],
    ['signs', `${'!'.repeat(5000)}true`, 'maxDepth'],
    ['defaults', `${'a?:'.repeat(3000)}a`, 'maxDepth'],
    ['a sum', `${'1+'.repeat(4000)}1`, 'maxDepth'],
    ['a path', `${'a.'.repeat(4000)}a`, 'maxDepth'],
  ])('refuse to parse %s', (_, text, limit) => {
    const error = thrownBy(() => parseExpression(text));
    expect(error).toBeInstanceOf(ExpressionParseError);
    expect(error).toMatchObject(past(limit));
  });

  it.each([
    ["'a' * 1e9", 'maxResultSize'],
    ["('a' * 1e6) + 'a'", 'maxResultSize'],
    ["('ß' * 1e6).toUpperCase()", 'maxResultSize'],
    ["('a' * 1e4).replace('a', 'b' * 1e4)", 'maxResultSize'],
    ["('a' * 1e4).replaceAll('.+', '$0' * 1e4)", 'maxResultSize'],
    [`{1}${'.![{#this, #this}]'.repeat(40)}`, 'maxResultSize'],
    [`{a: 1}${'.![{k: {#this, #this}}][0]'.repeat(40)}`, 'maxResultSize'],
    [`${TEN}.![{('a' * 2e5): 1}]`, 'maxResultSize'],
    [`${`${TEN}.?[`.repeat(12)}true${'].empty'.repeat(12)}`, 'maxSteps'],
    [`${TEN}.?[${TEN}.?[('a' * 1e6).blank].empty]`, 'maxSteps'],
    ["('a' * 1e6).lastIndexOf('a' * 5e5 + 'b')", 'maxSteps'],
    ["('a' * 40).split('(a+)+b')", 'maxSteps'],
    ["('a' * 40).replaceAll('(a|a)*b', '')", 'maxSteps'],
    ["('a' * 200) matches '.*.*.*.*.*.*.*b'", 'maxSteps'],
    ["('a' * 40).matches('(?=(a*)*b)')", 'maxSteps'],
  ])('stop %s', (text, limit) => {
    expect(thrownBy(() => trusted(text))).toMatchObject(past(limit));
  });

  it('stop a comparison, or the text, of data that holds itself', () => {
    const [a, b] = [[], []];
    a.push(a);
    b.push(b);
    expect(thrownBy(() => trusted('a == b', { a, b }))).toMatchObject(past('maxDepth'));
    expect(thrownBy(() => trusted("'' + a", { a }))).toMatchObject(past('maxDepth'));
  });

  it('leave room for ordinary work on large data', () => {
    const rows = Array.from({ length: 50_000 }, (_, id) => ({ id }));
    expect(trusted('rows.?[id % 2 == 0].![id].size()', { rows })).toBe(25_000);
    const csv = rows.slice(0, 10_000).map((row) => row.id);
    expect(trusted("csv.split('\\s*,\\s*').length", { csv: csv.join(' , ') })).toBe(10_000);
  });
});

describe('a limit that is set', () => {
  it.each([
    ['maxLength', 5, '1 + 2'],
    ['maxDepth', 3, '((1))'],
    ['maxDepth', 3, '1 + 2 + 3'],
    ['maxSteps', 6, '{1, 2, 3}.![1]'],
    ['maxSteps', 2, "'a' * 64"],
    ['maxResultSize', 6, "'ab' * 3"],
    ['maxResultSize', 4, '{{1, 2}, {3, 4}}'],
  ])('allows %s of %d for %s, in each evaluation, and no less', (limit, value, text) => {
    const parse = (value) => parseExpression(text, { limits: { [limit]: value } });
    const expression = parse(value);
    expect([expression.getValue(), expression.getValue()]).toEqual([trusted(text), trusted(text)]);
    expect(thrownBy(() => parse(value - 1).getValue())).toMatchObject(past(limit));
  });

  it("counts all of a template's parts for its length, and none of its literal text", () => {
    const parse = (text) => parseExpression(text, { template: true, limits: { maxLength: 6 } });
    expect(parse('a long text: #{1+2}, #{3+4}').getValue()).toBe('a long text: 3, 7');
    expect(thrownBy(() => parse('#{1+2}#{3+4}#{5}'))).toMatchObject(past('maxLength'));
  });

  it('gives a clear error at the end of the stack, if it is lifted', () => {
    const limits = { maxLength: Infinity, maxDepth: Infinity };
    expect(thrownBy(() => parseExpression('('.repeat(1e5), { limits }))).toMatchObject(
      past('too deep'),
    );
  });
});
