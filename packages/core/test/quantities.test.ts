import { ConversionService, Environment } from '@vernal/core';
import { describe, expect, it } from 'vitest';

const convert = (value, type) => new ConversionService().convert(value, type);

describe('a duration', () => {
  it.each([
    ['250ms', 250],
    ['1.5s', 1500],
    ['1.1s', 1100],
    ['2m', 120_000],
    [' 1H ', 3_600_000],
    ['1d', 86_400_000],
    ['30 s', 30_000],
    ['1h30m', 5_400_000],
    ['500us', 0.5],
    ['-1s', -1000],
    ['-0s', 0],
    ['PT1M30S', 90_000],
    ['P1DT0.5S', 86_400_500],
    ['P2D', 172_800_000],
    ['750', 750],
    ['Infinity', Infinity],
    [750, 750],
    [750n, 750],
    ['', null],
  ])('%o is %o milliseconds', (value, expected) => {
    expect(convert(value, 'duration')).toBe(expected);
  });

  it.each(['s', '5x', '1s later', '1s1h', '1s1s', '1,5s', '1.2.3s', 'P', 'PT', 'P1M', NaN, true])(
    'is not %o',
    (value) => {
      expect(() => convert(value, 'duration')).toThrow(/to duration\. Write it as 250ms/);
    },
  );
});

describe('a number of bytes', () => {
  it.each([
    ['512B', 512],
    ['64kb', 65_536],
    ['10MB', 10_485_760],
    ['10 MiB', 10_485_760],
    ['1.5GB', 1_610_612_736],
    ['0.1KB', 102],
    ['1TB', 2 ** 40],
    ['-1', -1],
    [4096, 4096],
  ])('%o is %o', (value, expected) => {
    expect(convert(value, 'bytes')).toBe(expected);
  });

  it.each(['MB', '10M', '1.5', '1.5B', '9000000TB', 1.5])('is not %o', (value) => {
    expect(() => convert(value, 'bytes')).toThrow(/to bytes\. Write it as 512B/);
  });
});

it('reads a list of durations from a property', () => {
  const environment = new Environment({ properties: { retries: '1s, 1m' } });
  expect(environment.getProperty('retries', ['duration'])).toEqual([1000, 60_000]);
});
