import {
  BeanExpressionError,
  BeanFactory,
  BeansError,
  CannotLoadBeanClassError,
  literal,
  ref,
  value,
} from '@vernal/beans';
import { Environment } from '@vernal/core';
import { StandardBeanExpressionResolver } from '@vernal/expression';
import { EventEmitter } from 'node:events';
import { describe, expect, it, vi } from 'vitest';
import { Box, Cat, Dog, factoryOf, injected, MapScope, rejectionOf, thrownBy } from './support.js';

const classes = { 'pets.Dog': Dog, 'pets.Cat': Cat };

function evaluating(definitions = {}, properties = {}, options = undefined) {
  const factory = factoryOf(definitions, { classes });
  const environment = new Environment({ properties });
  factory.addEmbeddedValueResolver((text) => environment.resolveRequiredPlaceholders(text));
  factory.setBeanExpressionResolver(new StandardBeanExpressionResolver(options));
  factory.registerSingleton('environment', environment);
  return factory;
}

describe('a class name', () => {
  it('is resolved when it is first needed, and is remembered', () => {
    const factory = new BeanFactory({ classes });
    const resolver = vi.fn((text) => text.replace('${pet}', 'Dog'));
    factory.addEmbeddedValueResolver(resolver);
    factory.registerBeanDefinition('pet', { class: 'pets.${pet}', scope: 'prototype' });
    expect(resolver).not.toHaveBeenCalled();
    expect(factory.getBean('pet')).toBeInstanceOf(Dog);
    resolver.mockClear();
    expect(factory.getBean('pet')).toBeInstanceOf(Dog);
    expect(resolver).not.toHaveBeenCalled();
  });

  it('that leads nowhere fails only when it is needed, with a near name', () => {
    const factory = factoryOf(
      { pet: { class: 'pets.Dgo' }, cat: { class: 'pets.Cat' } },
      { classes },
    );
    expect(factory.getBean('cat')).toBeInstanceOf(Cat);
    const error = thrownBy(() => factory.getBean('pet'), CannotLoadBeanClassError);
    expect(error.beanName).toBe('pet');
    expect(error.message).toContain("Did you mean 'pets.Dog'?");
  });

  it('may be a module path with an export, relative to the file that names it', async () => {
    const source = { file: import.meta.filename };
    const factory = factoryOf({
      emitter: { class: 'node:events#EventEmitter' },
      dog: { class: './support.ts#Dog', source },
      bird: { class: './support.ts#Bird', source },
    });
    expect(await factory.getBeanAsync('emitter')).toBeInstanceOf(EventEmitter);
    expect(await factory.getBeanAsync('dog')).toBeInstanceOf(Dog);
    const error = await rejectionOf(factory.getBeanAsync('bird'), CannotLoadBeanClassError);
    expect(error.message).toContain('Bird');
  });

  it('may be an expression that gives a class or a name, for each creation', () => {
    const choice = { type: Dog };
    const factory = evaluating({ pet: { class: '#{choice.type}', scope: 'prototype' } });
    factory.registerSingleton('choice', choice);
    for (let round = 0; round < 3; round++) expect(factory.getBean('pet')).toBeInstanceOf(Dog);
    choice.type = 'pets.Cat';
    expect(factory.getBean('pet')).toBeInstanceOf(Cat);
  });

  it.each(['#{42}', '#{null}', '#{{1, 2}}'])('is refused if it is %s', (name) => {
    expect(() => evaluating({ pet: { class: name } }).getBean('pet')).toThrow(BeansError);
  });
});

describe('text', () => {
  it('is data, unless it stands in value()', () => {
    const text = '#{1 + 1} ${key}';
    const factory = evaluating(
      {
        box: {
          class: Box,
          inject: [text, literal(text), [text], value(text)],
          properties: { value: text },
        },
        spring: { class: Box, constructorArgs: [{ value: text }] },
      },
      { key: 'set' },
    );
    expect(factory.getBean('box')).toMatchObject({
      args: [text, text, [text], '2 set'],
      value: text,
    });
    expect(factory.getBean('spring').args).toEqual([text]);
  });

  it('is data in the name of a ref() too', () => {
    const factory = evaluating({ '${key}': { class: Dog }, cat: { class: Cat } }, { key: 'cat' });
    expect(injected(factory, ref('${key}'))).toBeInstanceOf(Dog);
  });

  it('is unchanged if there is no resolver', () => {
    expect(injected(new BeanFactory(), value('#{1 + 1} ${key}'))).toBe('#{1 + 1} ${key}');
  });

  it.each([
    ['1 + 1', '1 + 1'],
    ['#{1 + 1}', 2],
    ['#{7 / 2}', 3.5],
    ['#{{1, 2}}', [1, 2]],
    ['#{1}#{2}', '12'],
    ['port #{80 + 1}', 'port 81'],
  ])('%s gives %o', (text, expected) => {
    expect(injected(evaluating(), value(text, Object))).toEqual(expected);
  });

  it('has its placeholders and expressions resolved, and is then converted', () => {
    const factory = evaluating({}, { port: '80', hosts: 'a, b' });
    expect(injected(factory, value('${port}'))).toBe('80');
    expect(injected(factory, value('#{${port} + 1}'))).toBe('81');
    expect(injected(factory, value('${port:1}', Number))).toBe(80);
    expect(injected(factory, value('${limit:100}', Number))).toBe(100);
    expect(injected(factory, value('${hosts}', [String]))).toEqual(['a', 'b']);
    expect(() => injected(factory, value('${gone}'))).toThrow(/gone/);
    expect(() => injected(factory, value('${hosts}', Number))).toThrow(BeansError);
  });
});

describe('what a placeholder brings in', () => {
  const properties = {
    template: '#{alarm.ring()}',
    call: 'alarm.ring()',
    quote: "' + alarm.ring() + '",
  };

  it.each([
    ['${template}', properties.template],
    ['#{1} ${template}', `1 ${properties.template}`],
    ["#{'${quote}'}", properties.quote],
  ])('stays text in %s', (text, expected) => {
    const factory = evaluating({}, properties);
    const ring = vi.fn();
    factory.registerSingleton('alarm', { ring });
    expect(injected(factory, value(text))).toBe(expected);
    expect(ring).not.toHaveBeenCalled();
  });

  it('must be a constant where it stands bare in an expression', () => {
    const factory = evaluating({}, { ...properties, list: "{1, 'a', true}" });
    const ring = vi.fn();
    factory.registerSingleton('alarm', { ring });
    expect(injected(factory, value('#{${list}}', Object))).toEqual([1, 'a', true]);
    expect(() => injected(factory, value('#{${call}}'))).toThrow(BeansError);
    expect(ring).not.toHaveBeenCalled();
  });
});

describe('an expression', () => {
  it('sees beans by name, maps, the environment and types', () => {
    const factory = evaluating(
      { limits: { factory: () => new Map([['max', 9]]) }, dog: { class: Dog } },
      { 'db.url': 'file:' },
    );
    const evaluate = (text) => injected(factory, value(text, Object));
    expect(evaluate('#{dog}')).toBe(factory.getBean('dog'));
    expect(evaluate('#{@dog}')).toBe(factory.getBean('dog'));
    expect(evaluate("#{limits.max + limits['max']}")).toBe(18);
    expect(evaluate("#{environment['db.url']}")).toBe('file:');
    expect(evaluate('#{T(pets.Cat)}')).toBe(Cat);
  });

  it("sees the objects of its own definition's scope", () => {
    const inject = [value('#{visitor.name}')];
    const factory = evaluating({
      scoped: { class: Box, scope: 'session', inject },
      single: { class: Box, inject },
    });
    const resolveContextualObject = (name) => (name === 'visitor' ? { name: 'Ada' } : undefined);
    factory.registerScope('session', Object.assign(new MapScope(), { resolveContextualObject }));
    expect(factory.getBean('scoped').args).toEqual(['Ada']);
    thrownBy(() => factory.getBean('single'), BeanExpressionError);
  });

  it('has its context customized by a hook', () => {
    const customize = (options) => void (options.variables.region = 'north');
    expect(injected(evaluating({}, {}, { customize }), value('#{#region}'))).toBe('north');
  });

  it('that is malformed names its bean and its text', () => {
    const factory = evaluating({ box: { class: Box, inject: [value('#{1 +}')] } });
    const error = thrownBy(() => factory.getBean('box'), BeanExpressionError);
    expect(error.beanName).toBe('box');
    expect(error.message).toContain('1 +');
  });
});

describe('embedded value resolvers', () => {
  it('are chained in order, until one gives null', () => {
    const factory = new BeanFactory();
    expect(factory.resolveEmbeddedValue('x')).toBe('x');
    const last = vi.fn((text) => `${text}b`);
    factory.addEmbeddedValueResolver((text) => (text === 'none' ? null : `${text}a`));
    factory.addEmbeddedValueResolver(last);
    expect(factory.resolveEmbeddedValue('none')).toBeNull();
    expect(factory.resolveEmbeddedValue(null)).toBeNull();
    expect(last).not.toHaveBeenCalled();
    expect(factory.resolveEmbeddedValue('')).toBe('ab');
  });
});
