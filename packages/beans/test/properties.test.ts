import {
  all,
  Autowired,
  AutowiredAnnotationBeanPostProcessor,
  BeanCreationError,
  inner,
  InvalidPropertyError,
  NoSuchBeanDefinitionError,
  NoUniqueBeanDefinitionError,
  ref,
  TypeMismatchError,
  UnsatisfiedDependencyError,
  value,
} from '@vernal/beans';
import { describeClass, PRIORITY_ORDERED } from '@vernal/core';
import { StandardBeanExpressionResolver } from '@vernal/expression';
import { describe, expect, it, vi } from 'vitest';
import { Animal, Box, Cat, Dog, dogMaker, factoryOf, thrownBy, tracing } from './support.js';

const pets = { dog: { class: Dog }, cat: { class: Cat } };

/** A class with a setter for each declared property, which notes its name in `set`. */
function withSetters(properties, description = {}) {
  class Subject {
    #set = [];
    get set() {
      return this.#set;
    }
  }
  for (const name in properties) {
    Object.defineProperty(Subject.prototype, name, {
      set() {
        this.set.push(name);
      },
    });
  }
  return describeClass(Subject, { properties, ...description });
}

describe('population', () => {
  it('runs after-instantiation hooks, autowiring, property hooks, injections, then the values', () => {
    class Subject extends withSetters({ dog: Dog, name: String }) {
      @Autowired(Cat) adopt() {
        this.set.push('decorated');
      }
    }
    const factory = factoryOf({
      ...pets,
      it: { class: Subject, autowire: 'byName', properties: { name: 'x' } },
    });
    factory.addBeanPostProcessor(new AutowiredAnnotationBeanPostProcessor());
    factory.addBeanPostProcessor({
      postProcessAfterInstantiation: (bean) => void bean.set?.push('afterInstantiation'),
      postProcessProperties: (values, bean) => void bean.set?.push(`hook: ${Object.keys(values)}`),
    });
    expect(factory.getBean('it').set).toEqual([
      'afterInstantiation',
      'hook: name,dog',
      'decorated',
      'name',
      'dog',
    ]);
    expect(factory.getMergedBeanDefinition('it').properties).toEqual({ name: 'x' });
  });

  it('checks dependencies after the hooks have added their values, and before any is set', () => {
    const type = withSetters({ dog: Dog, name: String });
    const definition = { class: type, dependencyCheck: 'all', properties: { name: 'x' } };
    const factory = factoryOf({ ...pets, helped: definition, alone: definition });
    const seen = {};
    factory.addBeanPostProcessor({
      postProcessProperties(values, bean, name) {
        seen[name] = bean;
        return name === 'helped' ? { ...values, dog: Dog } : undefined;
      },
    });
    expect(factory.getBean('helped').set).toEqual(['name', 'dog']);
    thrownBy(() => factory.getBean('alone'), UnsatisfiedDependencyError);
    expect(seen.alone.set).toEqual([]);
  });

  it.each([
    ['false from an after-instantiation hook', { postProcessAfterInstantiation: () => false }],
    ['null from a property hook', { postProcessProperties: () => null }],
  ])('is ended by %s, and init still runs', (_, processor) => {
    const { Traced, started } = tracing();
    const factory = factoryOf({ it: { class: Traced, properties: { value: ref('gone') } } });
    const postProcessProperties = vi.fn();
    factory.addBeanPostProcessor(processor);
    factory.addBeanPostProcessor({ postProcessProperties });
    expect(factory.getBean('it').value).toBeUndefined();
    expect(postProcessProperties).not.toHaveBeenCalled();
    expect(started).toEqual(['it']);
  });

  it('of a null bean is an error', () => {
    const factory = factoryOf({ it: { factory: () => null, properties: { value: 1 } } });
    expect(thrownBy(() => factory.getBean('it'), BeanCreationError).beanName).toBe('it');
  });
});

describe('autowiring', () => {
  it.each(['byName', 'byType'])(
    '%s fills properties alphabetically, and records them',
    (autowire) => {
      const factory = factoryOf({
        ...pets,
        it: { class: withSetters({ dog: Dog, cat: Cat }), autowire },
      });
      expect(factory.getBean('it').set).toEqual(['cat', 'dog']);
      expect(factory.getDependenciesForBean('it')).toEqual(['cat', 'dog']);
    },
  );

  it.each(['byName', 'byType'])(
    '%s passes over what is configured, ignored or read-only',
    (autowire) => {
      class Subject {
        get box() {
          return 'own';
        }
      }
      describeClass(Subject, { properties: { dog: Dog, cat: Cat, box: Box } });
      const factory = factoryOf({
        ...pets,
        box: { class: Box },
        it: { class: Subject, autowire, properties: { dog: null } },
      });
      factory.ignoreDependencyType(Cat);
      expect({ ...factory.getBean('it') }).toEqual({ dog: null });
      expect(factory.getSingletonNames()).toEqual(['it']);
    },
  );

  it.each([
    ['text', String, 'x'],
    ['a number', Number, 1],
    ['a boolean', Boolean, true],
    ['an enum', { enum: { RED: 'red' } }, 'red'],
    ['a date', Date, new Date(0)],
    ['a URL', URL, new URL('file:///')],
    ['a locale', Intl.Locale, new Intl.Locale('en')],
    ['a class', 'class', Dog],
    ['an array of dates', [Date], [new Date(0)]],
  ])('passes over %s, which is simple', (_, type, bean) => {
    for (const autowire of ['byName', 'byType']) {
      const factory = factoryOf({ it: { class: withSetters({ simple: type }), autowire } });
      factory.registerSingleton('simple', bean);
      expect(factory.getBean('it').set).toEqual([]);
    }
  });

  it('by name skips a missing bean, and follows an alias and a parent', () => {
    const type = withSetters({ gone: Dog, hound: Dog, cat: Cat });
    const factory = factoryOf(
      { it: { class: type, autowire: 'byName' } },
      { parent: factoryOf(pets) },
    );
    factory.registerAlias('dog', 'hound');
    expect(factory.getBean('it').set).toEqual(['cat', 'hound']);
  });

  it('by type skips Object and what nothing matches, and collects for a collection', () => {
    const type = describeClass(class {}, {
      properties: { any: Object, box: Box, boxes: [Box], pets: [Animal] },
    });
    const factory = factoryOf({ ...pets, it: { class: type, autowire: 'byType' } });
    expect({ ...factory.getBean('it') }).toStrictEqual({ pets: [new Dog(), new Cat()] });
  });

  it("by type names the property that several beans match, and does not go by the property's name", () => {
    const factory = factoryOf({
      ...pets,
      it: { class: withSetters({ dog: Animal }), autowire: 'byType' },
    });
    const error = thrownBy(() => factory.getBean('it'), NoUniqueBeanDefinitionError);
    expect(error.message).toContain("property 'dog' of 'it'");
  });

  it('by type initializes nothing to match types for a priority-ordered bean', () => {
    const DogMaker = dogMaker();
    const factory = factoryOf({
      dog: { class: DogMaker },
      first: {
        class: withSetters({ dog: Dog }, { provides: [PRIORITY_ORDERED] }),
        autowire: 'byType',
      },
      plain: { class: withSetters({ dog: Dog }), autowire: 'byType' },
    });
    expect(factory.getBean('first').set).toEqual([]);
    expect(DogMaker.built).toBe(0);
    expect(factory.getBean('plain').set).toEqual(['dog']);
  });
});

describe('the dependency check', () => {
  const type = withSetters({ age: Number, dog: Dog });
  const check = (dependencyCheck, properties) =>
    factoryOf({ ...pets, it: { class: type, dependencyCheck, properties } }).getBean('it');

  it.each([
    [undefined, {}],
    ['none', {}],
    ['simple', { age: 1 }],
    ['objects', { dog: Dog }],
    ['all', { age: 1, dog: Dog }],
  ])('%s passes when its kind of property has a value', (mode, properties) => {
    expect(check(mode, properties).set).toEqual(Object.keys(properties));
  });

  it.each([
    ['simple', { dog: Dog }, 'age'],
    ['objects', { age: 1 }, 'dog'],
    ['all', { dog: Dog }, 'age'],
    ['all', { age: 1 }, 'dog'],
  ])('%s names a property that has none (%#)', (mode, properties, name) => {
    expect(thrownBy(() => check(mode, properties), UnsatisfiedDependencyError).message).toContain(
      `'${name}'`,
    );
  });
});

describe('configured values', () => {
  class Server {
    port = 0;
    pool = { size: 1 };
    hosts = ['a', 'b'];
    limits = new Map();
    get id() {
      return 'fixed';
    }
  }
  const server = (properties) => factoryOf({ it: { class: Server, properties } }).getBean('it');

  it('are all resolved before any is set', () => {
    const subject = new (withSetters({ a: Object, b: Object }))();
    const late = inner({ factory: () => subject.set.push('resolved') });
    factoryOf({ it: { factory: () => subject, properties: { a: 1, b: late } } }).getBean('it');
    expect(subject.set).toEqual(['resolved', 'a', 'b']);
  });

  it('may have nested and indexed paths, and in code may be new', () => {
    const properties = {
      port: '80',
      'pool.size': '5',
      'hosts[1]': 'c',
      'limits[max]': 9,
      added: '1',
    };
    expect({ ...server(properties) }).toEqual({
      port: 80,
      pool: { size: 5 },
      hosts: ['a', 'c'],
      limits: new Map([['max', 9]]),
      added: '1',
    });
  });

  it('must convert', () => {
    const error = thrownBy(() => server({ port: 'eighty' }), TypeMismatchError);
    expect(error.beanName).toBe('it');
    expect(error.message).toMatch(/'port'.*eighty/);
  });

  it.each(['id', 'gone.size', 'gone[0]', 'hosts[', 'hosts[x]', 'pool..size'])(
    'cannot go to %s',
    (path) => {
      const error = thrownBy(() => server({ [path]: 1 }), InvalidPropertyError);
      expect(error.beanName).toBe('it');
      expect(error.message).toContain(path);
    },
  );

  it('are converted once if they are constants', () => {
    const factory = factoryOf({
      it: { class: Server, scope: 'prototype', properties: { port: 'http' } },
    });
    describeClass(Server, { properties: { port: Number } });
    const converter = vi.fn(() => 80);
    factory.registerConverter(Number, converter);
    for (let round = 0; round < 3; round++) expect(factory.getBean('it').port).toBe(80);
    expect(converter).toHaveBeenCalledOnce();
  });

  it('are fresh for each instance if they are references, expressions or collections', () => {
    let count = 0;
    const type = describeClass(class {}, { properties: { tags: [String] } });
    const properties = {
      dog: Dog,
      id: value('#{counter.next()}', Number),
      cats: all(Cat),
      tags: 'a,b',
    };
    const factory = factoryOf({
      ...pets,
      dog: { class: Dog, scope: 'prototype' },
      it: { class: type, scope: 'prototype', properties },
    });
    factory.setBeanExpressionResolver(new StandardBeanExpressionResolver());
    factory.registerSingleton('counter', { next: () => ++count });
    const made = [1, 2, 3].map(() => factory.getBean('it'));
    expect(made.map(({ id }) => id)).toEqual([1, 2, 3]);
    for (const name in properties) expect(new Set(made.map((it) => it[name])).size, name).toBe(3);
  });

  it('are required injections by type if they are keys', () => {
    const factory = factoryOf({ it: { class: Box, properties: { value: Animal } } });
    const error = thrownBy(() => factory.getBean('it'), NoSuchBeanDefinitionError);
    expect(error.message).toContain("property 'value' of 'it'");
    factory.registerBean(Dog);
    expect(factory.getBean('it').value).toBe(factory.getBean(Dog));
  });
});
