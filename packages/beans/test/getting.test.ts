import {
  BeanCreationError,
  BeanCurrentlyInCreationError,
  BeanFactory,
  BeanIsAbstractError,
  BeanNotOfRequiredTypeError,
  BeansError,
  NoSuchBeanDefinitionError,
  ref,
} from '@vernal/beans';
import { describe, expect, it } from 'vitest';
import {
  Animal,
  Box,
  Cat,
  Dog,
  dogMaker,
  factoryOf,
  MapScope,
  recordingLogger,
  thrower,
  thrownBy,
  tracing,
} from './support.js';

describe('a lookup', () => {
  it('prefers a cached singleton to a definition and to the parent', () => {
    const parent = factoryOf({ pet: { class: Cat } });
    const factory = factoryOf(
      { pet: { class: Cat, abstract: true } },
      { parent, allowBeanDefinitionOverriding: true },
    );
    const dog = new Dog();
    factory.registerSingleton('pet', dog);
    expect(factory.getBean('pet')).toBe(dog);
  });

  it('merges, makes dependsOn, creates in scope, unwraps, and only then checks the type', () => {
    const log = [];
    const factory = factoryOf({
      base: { abstract: true, scope: 'session' },
      first: { factory: () => log.push('dependsOn') },
      dog: {
        parent: 'base',
        dependsOn: ['first'],
        class: dogMaker({
          afterPropertiesSet: () => void log.push('create'),
          getObject: () => (log.push('unwrap'), new Dog()),
        }),
      },
    });
    const get = (_, create) => (log.push('scope'), create());
    factory.registerScope('session', Object.assign(new MapScope(), { get }));
    thrownBy(() => factory.getBean('dog', Cat), BeanNotOfRequiredTypeError);
    expect(log).toEqual(['dependsOn', 'scope', 'create', 'unwrap']);
  });

  it('meets a prototype cycle before it makes dependsOn again', () => {
    let made = 0;
    const factory = factoryOf({
      first: { scope: 'prototype', factory: () => ++made },
      loop: { class: Box, scope: 'prototype', dependsOn: ['first'], inject: [ref('loop')] },
    });
    thrownBy(() => factory.getBean('loop'), BeanCurrentlyInCreationError);
    expect(made).toBe(1);
  });

  it('names an unknown bean, with a near name, and an unknown type', () => {
    const factory = factoryOf({ userRepository: { class: Box } });
    const error = thrownBy(() => factory.getBean('userRepositry'), NoSuchBeanDefinitionError);
    expect(error.beanName).toBe('userRepositry');
    expect(error.message).toContain("Did you mean 'userRepository'?");
    expect(thrownBy(() => factory.getBean(Dog), NoSuchBeanDefinitionError).message).toContain(
      'Dog',
    );
  });

  it('refuses an abstract definition, which is neither started nor found by type', async () => {
    const factory = factoryOf({ base: { class: Dog, abstract: true } });
    await factory.preInstantiateSingletons();
    expect(thrownBy(() => factory.getBean('base'), BeanIsAbstractError).beanName).toBe('base');
    expect(factory.getBeanNamesForType(Dog)).toEqual([]);
  });

  it.each([undefined, null, 7, {}])('refuses %o as a name or key', async (target) => {
    expect(() => new BeanFactory().getBean(target)).toThrow(BeansError);
    await expect(new BeanFactory().getBeanAsync(target)).rejects.toThrow(BeansError);
  });
});

describe('explicit arguments', () => {
  it('build a singleton, which ignores them once it exists', () => {
    const factory = factoryOf({ box: { class: Box, inject: ['configured'] } });
    const box = factory.getBean('box', { args: ['given'] });
    expect(box.args).toEqual(['given']);
    expect(factory.getBean('box', { args: ['later'] })).toBe(box);
    expect(factory.getBean(Box, { args: ['later'] })).toBe(box);
  });

  it('are passed as they are, even a class or undefined', async () => {
    const factory = factoryOf({ box: { class: Box, scope: 'prototype' } });
    expect(factory.getBean(Box, { args: [Dog, undefined] }).args).toEqual([Dog, undefined]);
    expect((await factory.getBeanAsync('box', { args: [1] })).args).toEqual([1]);
    expect(factory.getBean('box').args).toEqual([]);
  });

  it('find no singleton that has no definition', () => {
    const factory = new BeanFactory();
    factory.registerSingleton('dog', new Dog());
    factory.getBean('dog');
    thrownBy(() => factory.getBean('dog', { args: [1] }), NoSuchBeanDefinitionError);
  });
});

describe('a required type', () => {
  const factory = factoryOf({
    port: { factory: () => '8080' },
    dog: { class: Dog },
    nothing: { factory: () => null },
  });

  it('gives a bean that fits as it is, and converts another', () => {
    expect(factory.getBean('dog', Animal)).toBe(factory.getBean('dog'));
    expect(factory.getBean('port', Number)).toBe(8080);
    expect(factory.getBean('port')).toBe('8080');
  });

  it('fails, with both types, if the bean does not convert', () => {
    const error = thrownBy(() => factory.getBean('dog', Cat), BeanNotOfRequiredTypeError);
    expect(error.beanName).toBe('dog');
    expect(error.message).toMatch(/Cat/);
    expect(error.message).toMatch(/Dog/);
  });

  it('fails for a null bean, and for a conversion to null', () => {
    thrownBy(() => factory.getBean('nothing', Dog), BeanNotOfRequiredTypeError);
    const blank = factoryOf({ blank: { factory: () => '' } });
    thrownBy(() => blank.getBean('blank', Number), BeanNotOfRequiredTypeError);
  });
});

describe('null', () => {
  it.each([
    ['a factory', (make) => ({ factory: make })],
    [
      'a factory method',
      (make) => ({ class: Object.assign(class {}, { make }), factoryMethod: 'make' }),
    ],
  ])('from %s is a cached bean with no init or destroy calls', async (_, define) => {
    let calls = 0;
    const make = () => (calls++, null);
    const factory = factoryOf({
      it: { ...define(make), initMethod: 'open', destroyMethod: 'end' },
    });
    expect([factory.getBean('it'), factory.getBean('it')]).toEqual([null, null]);
    expect(await factory.getBeanAsync('it')).toBeNull();
    expect(factory.containsSingleton('it')).toBe(true);
    await factory.destroySingletons();
    expect(calls).toBe(1);
  });

  it('from getObject is cached too, and is injected by name', () => {
    let calls = 0;
    const factory = factoryOf({
      it: { class: dogMaker({ getObject: () => (calls++, null) }) },
      box: { class: Box, inject: [ref('it')] },
    });
    expect(factory.getBean('it')).toBeNull();
    expect(factory.getBean('box').args).toEqual([null]);
    expect(calls).toBe(1);
  });

  it('differs from undefined, which no factory may return', () => {
    const factory = factoryOf({ it: { factory: () => undefined } });
    expect(() => factory.getBean('it')).toThrow(BeansError);
    expect(() => factory.getBean('it')).toThrow(/undefined/);
  });
});

describe('start-up steps', () => {
  function stepsOf(factory) {
    const steps = [];
    factory.setApplicationStartup({
      start() {
        const step = { ends: 0 };
        steps.push(step);
        return { tag: (key, value) => (step[key] = value), end: () => step.ends++ };
      },
    });
    return steps;
  }

  it('record each creation with its name and the requested type', () => {
    const factory = factoryOf({
      dog: { class: Dog, properties: { box: ref('box') }, scope: 'prototype' },
      box: { class: Box },
    });
    const steps = stepsOf(factory);
    factory.getBean('dog', Animal);
    factory.getBean('dog');
    expect(steps).toEqual([
      { beanName: 'dog', beanType: 'Animal', ends: 1 },
      { beanName: 'box', ends: 1 },
      { beanName: 'dog', ends: 1 },
    ]);
  });

  it('record an error, and end all the same', () => {
    const factory = factoryOf({
      box: { class: Box, inject: [ref('bad')] },
      bad: { factory: thrower(new Error('disk full')) },
    });
    const steps = stepsOf(factory);
    thrownBy(() => factory.getBean('box'), BeanCreationError);
    const failure = {
      exception: 'BeanCreationError',
      message: expect.stringContaining('disk full'),
    };
    expect(steps).toEqual(['box', 'bad'].map((beanName) => ({ beanName, ...failure, ends: 1 })));
  });

  it('leave out cache hits and delegation', () => {
    const factory = factoryOf(
      { dog: { class: Dog } },
      { parent: factoryOf({ cat: { class: Cat } }) },
    );
    factory.getBean('dog');
    const steps = stepsOf(factory);
    for (const target of ['dog', Dog, 'cat', Cat]) factory.getBean(target);
    expect(steps).toEqual([]);
  });
});

describe('the log', () => {
  it('tells apart creating, early exposure, an early hit, finishing and a cached hit', () => {
    const logger = recordingLogger();
    const factory = factoryOf({ me: { class: Box, properties: { value: ref('me') } } }, { logger });
    for (let round = 0; round < 3; round++) factory.getBean('me');
    const expected = [/^Creating/, /^Exposing/, /early reference/, /^Finished/, /cached/, /cached/];
    expect(logger.lines.debug).toEqual(expected.map((it) => expect.stringMatching(it)));
    for (const line of logger.lines.debug) expect(line).toContain("'me'");
  });
});

describe('dependsOn', () => {
  it('creates each entry first, in order, as a dependency that is not injected', async () => {
    const { Traced, started, disposed } = tracing();
    class Keyed extends Traced {}
    const factory = factoryOf({
      main: { class: Traced, dependsOn: ['z', Keyed, 'alias'] },
      a: { class: Traced },
      keyed: { class: Keyed },
      z: { class: Traced, lazy: true },
    });
    factory.registerAlias('a', 'alias');
    expect(factory.getBean('main').args).toEqual([]);
    expect(started).toEqual(['z', 'keyed', 'a', 'main']);
    expect(factory.getDependenciesForBean('main')).toEqual(['z', 'keyed', 'a']);
    await factory.destroySingleton('z');
    expect(disposed).toEqual(['main', 'z']);
  });

  it('makes a prototype that it names for each instance, and reaches into the parent', () => {
    const { Traced, started } = tracing();
    const parent = factoryOf({ up: { class: Traced } });
    const many = { class: Traced, scope: 'prototype' };
    const factory = factoryOf(
      { main: { ...many, dependsOn: ['up', 'step'] }, step: many },
      { parent },
    );
    for (let round = 0; round < 2; round++) factory.getBean('main');
    expect(started).toEqual(['up', 'step', 'main', 'step', 'main']);
  });

  it('reports a missing entry', () => {
    const factory = factoryOf({ main: { class: Box, dependsOn: ['gone'] } });
    const error = thrownBy(() => factory.getBean('main'), NoSuchBeanDefinitionError);
    expect(error.path).toEqual(['main', 'gone']);
  });

  it.each([
    ['direct', { a: 'b', b: 'a' }, 'b'],
    ['indirect', { a: 'b', b: 'c', c: 'a' }, 'c'],
    ['aliased', { a: 'b', b: 'alias' }, 'b'],
  ])('refuses a cycle that is %s, and names both beans', (_, edges, last) => {
    const factory = new BeanFactory();
    for (const name in edges) factory.registerBean(Box, { name, dependsOn: [edges[name]] });
    factory.registerAlias('a', 'alias');
    const { message } = thrownBy(() => factory.getBean('a'), BeanCreationError);
    expect(message).toContain(`'${last}'`);
    expect(message).toMatch(/'a'|'alias'/);
  });
});
