import { ConversionError, ConversionService, describeClass, token } from '@vernal/core';
import { convertValue, findConverter, isInstance } from '@vernal/core/internal';
import { describe, expect, it } from 'vitest';
import { printed, thrownBy } from './support.js';

enum Level {
  Low,
  High,
}
const Colour = { RED: 'red', GREEN: 'green' };

class Money {
  constructor(readonly text) {
    if (!/^\d+ EUR$/.test(text)) throw new Error(`Bad amount ${text}`);
  }
}
describeClass(Money, { constructors: [{ parameters: [{ type: String }] }] });
class Plain {}
const RULE = token('Rule');
const convert = (value, type) => new ConversionService().convert(value, type);

describe('the standard rules', () => {
  it.each([
    ['9007199254740993', BigInt, 9007199254740993n],
    ['-0x10', BigInt, -16n],
    [7, BigInt, 7n],
    [7n, 'integer', 7],
    ['-0', 'integer', 0],
    ['0x1F', Number, 31],
    ['2030-01-31', Date, new Date(Date.UTC(2030, 0, 31))],
    ['2030-01-31T12:00:00+01:00', Date, new Date(Date.UTC(2030, 0, 31, 11))],
    ['https://example.test/a', URL, new URL('https://example.test/a')],
    ['^a+$', RegExp, /^a+$/],
    [' High ', { enum: Level }, Level.High],
    ['Low', { enum: Level }, Level.Low],
    ['1', { enum: Level }, Level.High],
    ['RED', { enum: Colour }, 'red'],
    ['green', { enum: Colour }, 'green'],
    [' ', { enum: Colour }, null],
    ['5 EUR', Money, new Money('5 EUR')],
    [2.5, String, '2.5'],
    [false, String, 'false'],
    [new URL('https://example.test/'), String, 'https://example.test/'],
    [['7'], Number, 7],
    [7, [String], ['7']],
    [['1', '01'], { set: Number }, new Set([1])],
    [new Set(['1']), [Number], [1]],
    [[['1'], '2,3'], [[Number]], [[1], [2, 3]]],
    [{ 1: 'on' }, { map: Boolean, keys: Number }, new Map([[1, true]])],
    [new Map([[1, '2']]), { record: Number }, { 1: 2 }],
    ['a, b', Set, new Set(['a', 'b'])],
    [undefined, Number, null],
    ['', Date, null],
    [0, RULE, 0],
  ])('convert %o (case %#)', (value, type, expected) => {
    expect(convert(value, type)).toStrictEqual(expected);
  });

  it('read a locale in either spelling', () => {
    expect(convert('de_CH', Intl.Locale).baseName).toBe('de-CH');
  });

  it.each([
    ['9007199254740993', 'integer'],
    [2.5, 'integer'],
    ['NaN', Number],
    ['1\u00a0000', Number],
    [true, Number],
    ['2030-02-30', Date],
    ['01/02/2030', Date],
    ['no scheme', URL],
    ['(', RegExp],
    ['constructor', { enum: Colour }],
    ['2', { enum: Level }],
    [{}, String],
    [['a', 'b'], String],
    ['text', Plain],
    [new Plain(), { record: Object }],
    [
      { 1: 'a', '01': 'b' },
      { map: String, keys: Number },
    ],
    ['Orders', 'class'],
  ])('refuse %o (case %#)', (value, type) => {
    expect(() => convert(value, type)).toThrow(ConversionError);
  });

  it('return a collection that needs no change as it is', () => {
    for (const [value, type] of [
      [[NaN], [Number]],
      [new Set(['a']), { set: String }],
      [new Map([['a', [1]]]), { map: [Number] }],
      [{ a: 1 }, { record: Number }],
    ]) {
      expect(convert(value, type)).toBe(value);
    }
  });

  it('keep __proto__ as an ordinary key', () => {
    const record = convert(new Map([['__proto__', { a: 1 }]]), { record: Object });
    expect(Object.keys(record)).toEqual(['__proto__']);
    expect(record.a).toBeUndefined();
  });

  it('find a class by its name', () => {
    const findClass = (name) => (name === 'shop.Plain' ? Plain : undefined);
    expect(convertValue(' shop.Plain ', 'class', { findClass })).toBe(Plain);
  });

  it('refuse what is no type', () => {
    expect(thrownBy(() => convert('1', [undefined])).code).toBe('INVALID_ARGUMENT');
  });
});

describe('a failure', () => {
  it('names the element and what would fit', () => {
    const error = thrownBy(() => convert('Low,Hi', [{ enum: Level }]));
    expect(error).toMatchObject({ name: 'ConversionError', code: 'CONVERSION_FAILED' });
    expect(error.message).toBe("Cannot convert 'Hi' (element 1) to enum. Write one of Low, High.");
  });

  it("has a constructor's error as its cause", () => {
    expect(thrownBy(() => convert('five', Money)).cause.message).toBe('Bad amount five');
  });

  it.each([Number, URL, RegExp, Money, [Money]])('never shows a secret (case %#)', (type) => {
    const error = thrownBy(() => convertValue('(hunter2', type, { secret: true }));
    expect(error.message).toContain('a secret value');
    expect(printed(error)).not.toContain('hunter2');
  });

  it('hides a secret that a converter passed on to another conversion', () => {
    const custom = (value) => ({ value: convert(value, Number) });
    const error = thrownBy(() => convertValue('hunter2', Plain, { custom, secret: true }));
    expect(printed(error)).not.toContain('hunter2');
  });

  it('hides a URL that has a password', () => {
    expect(printed(thrownBy(() => convert('pg://me:hunter2@db', Number)))).not.toContain('hunter2');
  });
});

describe('an added converter', () => {
  it('overrides a standard rule, for elements too', () => {
    const service = new ConversionService().addConverter(Boolean, (text) => text === 'ja');
    expect(service.convert('ja', Boolean)).toBe(true);
    expect(service.convert('ja,true', [Boolean])).toEqual([true, false]);
    expect(service.convert(null, Boolean)).toBeNull();
  });

  it('is found by a type that is written the same, the latest first', () => {
    const bySemicolon = (text) => text.split(';');
    const service = new ConversionService()
      .addConverter([String], () => [])
      .addConverter([String], bySemicolon)
      .addConverter({ enum: Level }, Number);
    expect(findConverter(service, [String])).toBe(bySemicolon);
    expect(findConverter(service, { set: String })).toBeUndefined();
    expect(findConverter(service, { enum: { ...Level } })).toBeUndefined();
  });

  it('must be a function', () => {
    expect(() => new ConversionService().addConverter(Number, null)).toThrow('must be a function');
  });
});

describe('isInstance', () => {
  class Discount {}
  describeClass(Discount, { provides: [Plain] });

  it.each([
    [null, Plain, true],
    [null, Number, false],
    ['1', Number, false],
    [1.5, 'integer', false],
    [['a'], [Number], true],
    [new Set(), [Object], false],
    [new Discount(), Plain, true],
    [new Plain(), Discount, false],
    [() => {}, RULE, true],
    [0, RULE, false],
    [0, { enum: Level }, true],
    ['Low', { enum: Level }, false],
    [Plain, 'class', true],
    [Object.create(null), Object, true],
  ])('judges %o (case %#)', (value, type, expected) => {
    expect(isInstance(value, type)).toBe(expected);
  });
});
