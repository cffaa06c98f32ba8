import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { codeOf, evaluate, trusted } from './support.js';

describe('regular expressions', () => {
  it.each([
    ["'abc'.split('')", ['a', 'b', 'c']],
    ["'a1b'.split('(\\d)')", ['a', 'b']],
    ["'aBcD'.split('(?=[A-Z])')", ['a', 'Bc', 'D']],
    ["'a,b,'.split('(?<=,)')", ['a,', 'b,']],
    ["'😀😀'.split('')", ['😀', '😀']],
    ["'ab'.replaceAll('(?<first>a)', '${first}$10\\$')", 'aa0$b'],
    ["'ab'.replaceAll('(x)?b', '[$1]')", 'a[]'],
    ["'aaa'.replaceAll('a+?', 'b')", 'bbb'],
    ["'ab'.replace('', '-')", '-a-b-'],
    ["'ABab' matches '(?i)(ab)\\1'", true],
    ["'a-b.c]}' matches '[\\w-.]+]}'", true],
    ["'a-b c' matches 'a\\-b\\ c'", true],
    ["'é😀' matches '\\p{L}.'", true],
    ["'10.0.0.1' matches '(\\d{1,3}\\.){3}\\d{1,3}'", true],
  ])('have the meaning of Java in %s', (text, value) => {
    expect(trusted(text)).toEqual(value);
  });

  it.each([
    "'a'.split('(')",
    "'a'.split('\\Qa\\E')",
    "'a'.split('a*+')",
    "'a'.split('[a-z&&[^b]]')",
    "'a'.split('(a{999}){999}')",
    "'a'.split('(?:){99999999999}')",
    "'a'.split('a' * 1001)",
    "'a'.replaceAll('a', '$1')",
    "'a'.replaceAll('a', '$')",
    "'a'.replaceAll('a', '\\')",
  ])('are refused, not misread, in %s', (text) => {
    expect(codeOf(() => evaluate(text))).toBe('EXPRESSION_INVALID_PATTERN');
  });

  const { choice } = fc.letrec((tie) => ({
    atom: fc.oneof(
      { maxDepth: 2 },
      fc.constantFrom('a', 'b', '.', '[ab]', '[^a]', '\\d', '\\w'),
      fc.tuple(fc.constantFrom('(', '(?:'), tie('choice')).map(([open, x]) => `${open}${x})`),
    ),
    // A repeat's body always takes a character here: Java and JavaScript differ on one that does not.
    optional: fc.tuple(tie('atom'), fc.constantFrom('*', '?', '*?', '??', '{0,2}')),
    required: fc.tuple(tie('atom'), fc.constantFrom('', '', '+', '+?', '{2}', '{1,2}', '{2,}')),
    check: fc.constantFrom('', '', '', '^', '$', '\\b', '(?=a)', '(?!b)', '(?<=a+)', '(?<!b|ca)'),
    sequence: fc.tuple(tie('check'), fc.option(tie('optional'), { freq: 2 }), tie('required')),
    choice: fc
      .array(tie('sequence'), { minLength: 1, maxLength: 2 })
      .map((branches) => branches.map((pieces) => pieces.flat().join('')).join('|')),
  }));

  it("agree with the engine's own", () => {
    const texts = fc.string({ unit: fc.constantFrom(...'aabbc1 '), maxLength: 8 });
    const property = fc.property(choice, texts, (pattern, text) => {
      const results = trusted("{text matches pattern, text.replaceAll(pattern, '<$0>')}", {
        pattern,
        text,
      });
      expect(results).toEqual([
        new RegExp(`^(?:${pattern})$`).test(text),
        text.replace(new RegExp(pattern, 'g'), '<$&>'),
      ]);
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });
});
