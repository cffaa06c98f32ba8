import { runInNewContext } from 'node:vm';
import { Environment } from '@vernal/core';
import { classOf, isInstanceOf, isPlainObject, superclassOf } from '@vernal/core/internal';
import { describe, expect, it } from 'vitest';

describe('objects of another realm', () => {
  it('are plain if they are literals', () => {
    expect(isPlainObject(runInNewContext('({})'))).toBe(true);
    for (const code of ['[]', 'new Map()', 'new (class Object {})()', 'Object.create({})']) {
      expect(isPlainObject(runInNewContext(code)), code).toBe(false);
    }
  });

  it.each([
    ['[]', Array],
    ['new Date()', Date],
    ['new Map()', Map],
    ['new Set()', Set],
    ['/a/', RegExp],
    ['new TypeError()', TypeError],
    ['({})', Object],
  ])('have the built-in classes of this realm: %s', (code, type) => {
    const value: unknown = runInNewContext(code);
    expect(classOf(value)).toBe(type);
    expect(isInstanceOf(value, type as typeof Object)).toBe(true);
    expect(isInstanceOf(value, WeakMap)).toBe(false);
  });

  it('keep their own classes, whatever those are named', () => {
    const [value, type] = runInNewContext('class Map extends Error {}; [new Map(), Map]');
    expect(classOf(value)).toBe(type);
    expect(superclassOf(type)).toBe(Error);
    expect(isInstanceOf(value, Map)).toBe(false);
    expect(isInstanceOf(value, Error)).toBe(true);
  });

  it('give nested settings', () => {
    const environment = new Environment({ properties: runInNewContext('({ db: { port: 6 } })') });
    expect(environment.resolvePlaceholders('${db.port:5}')).toBe('6');
  });
});
