import {
  BeanDefinitionStoreError,
  BeanFactory,
  BeansError,
  inner,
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
  injected,
  MapScope,
  recordingProcessor,
  thrownBy,
  tracing,
} from './support.js';

describe('a definition', () => {
  it('is by default an eager singleton, an autowire candidate, of the application', async () => {
    const factory = factoryOf({ dog: { class: Dog }, cat: { class: Cat, lazy: true } });
    await factory.preInstantiateSingletons();
    expect(factory.getSingletonNames()).toEqual(['dog']);
    expect(factory.getMergedBeanDefinition('dog')).toMatchObject({
      scope: 'singleton',
      lazy: false,
      autowireCandidate: true,
      role: 'application',
    });
  });

  it.each(['support', 'infrastructure'])('keeps the role %s, and what describes it', (role) => {
    const about = {
      role,
      description: 'Barks.',
      source: { file: 'pets.ts', line: 3 },
      originatingDefinition: { class: Animal },
    };
    const factory = factoryOf({
      base: { abstract: true },
      dog: { class: Dog, parent: 'base', ...about },
    });
    expect(factory.getBeanDefinition('dog')).toMatchObject(about);
    expect(factory.getMergedBeanDefinition('dog')).toMatchObject(about);
  });

  it('is read-only, and is not affected by later changes to what was registered', () => {
    const definition = { class: Box, inject: [1], properties: { value: 1 }, dependsOn: [] };
    const factory = factoryOf({ box: definition });
    definition.inject.push(2);
    definition.properties.value = 2;
    definition.dependsOn.push('gone');
    definition.class = Dog;
    for (const held of [factory.getBeanDefinition('box'), factory.getMergedBeanDefinition('box')]) {
      expect(() => (held.lazy = true)).toThrow(TypeError);
      expect(() => (held.properties.value = 3)).toThrow(TypeError);
    }
    expect(factory.getBean('box')).toMatchObject({ args: [1], value: 1 });
  });

  it('is edited by updateBeanDefinition, for its children too', () => {
    const factory = factoryOf({
      base: { class: Dog, scope: 'prototype' },
      child: { parent: 'base' },
      grandchild: { parent: 'child' },
    });
    expect(factory.getBeanNamesForType(Dog)).toHaveLength(3);
    factory.getBean('grandchild');
    factory.updateBeanDefinition('base', (definition) => ({ ...definition, class: Cat }));
    expect(factory.getBean('grandchild')).toBeInstanceOf(Cat);
    expect(factory.getBeanNamesForType(Dog)).toEqual([]);
    thrownBy(() => factory.updateBeanDefinition('gone', (it) => it), NoSuchBeanDefinitionError);
  });

  it('takes its singleton with it when it is removed', () => {
    const { Traced, disposed } = tracing();
    const factory = factoryOf({ it: { class: Traced } });
    factory.getBean(Traced);
    factory.removeBeanDefinition('it');
    expect(disposed).toEqual(['it']);
    thrownBy(() => factory.getBean('it'), NoSuchBeanDefinitionError);
    thrownBy(() => factory.getBean(Traced), NoSuchBeanDefinitionError);
  });

  it.each([
    [{ class: Dog, lazzy: true }, "Did you mean 'lazy'?"],
    [{ class: Dog, lazy: 'yes' }, "'lazy'"],
    [{ class: Dog, role: 'boss' }, 'infrastructure'],
    [{ class: Dog, inject: [], constructorArgs: [] }, 'constructorArgs'],
  ])('is refused if it is malformed, and registers nothing (%#)', (definition, hint) => {
    const factory = new BeanFactory();
    const register = () => factory.registerBeanDefinition('dog', definition);
    expect(thrownBy(register, BeanDefinitionStoreError).message).toContain(hint);
    expect(factory.isBeanNameInUse('dog')).toBe(false);
  });

  it('that is synthetic gets only merged-definition and property hooks, and its callbacks', () => {
    const log = [];
    const note = (name) => () => void log.push(name);
    const type = dogMaker({
      setBeanName: note('aware'),
      afterPropertiesSet: note('afterPropertiesSet'),
      open: note('init'),
    });
    const factory = factoryOf({
      it: { class: type, synthetic: true, initMethod: 'open', properties: { self: ref('&it') } },
    });
    factory.addBeanPostProcessor(recordingProcessor(log));
    expect(factory.getBean('it')).toBeInstanceOf(Dog);
    expect(log).toEqual(['merged it', 'properties it', 'aware', 'afterPropertiesSet', 'init']);
  });
});

describe('a child definition', () => {
  it('copies its parents, found by name, by alias or in an ancestor, and changes none', () => {
    const root = factoryOf({ top: { class: Box, properties: { a: 'top', b: 'top', c: 'top' } } });
    const definitions = {
      middle: { parent: 'top', properties: { b: 'middle', c: 'middle' } },
      leaf: { parent: 'alias', properties: { c: 'leaf' } },
    };
    const factory = factoryOf(definitions, { parent: new BeanFactory({ parent: root }) });
    factory.registerAlias('middle', 'alias');
    expect(factory.getBean('leaf')).toMatchObject({ a: 'top', b: 'middle', c: 'leaf' });
    expect(factory.getBean('top')).toMatchObject({ a: 'top', b: 'top', c: 'top' });
    for (const name in definitions) {
      expect(factory.getBeanDefinition(name)).toEqual(definitions[name]);
    }
  });

  it('adds to and overrides arguments', () => {
    const indexed = (values) =>
      Object.entries(values).map(([at, value]) => ({ index: +at, value }));
    const factory = factoryOf({
      base: { class: Box, constructorArgs: indexed({ 0: 'a', 1: 'b' }) },
      child: { parent: 'base', constructorArgs: indexed({ 1: 'B', 2: 'C' }) },
      listed: { class: Box, inject: ['a', 'b'] },
      same: { parent: 'listed' },
      changed: { parent: 'listed', inject: ['A', 'B', 'C'] },
    });
    expect(factory.getBean('child').args).toEqual(['a', 'B', 'C']);
    expect(factory.getBean('same').args).toEqual(['a', 'b']);
    expect(factory.getBean('changed').args).toEqual(['A', 'B', 'C']);
  });

  it('adds to and overrides qualifiers', () => {
    const genre = (value) => ({ type: 'Genre', value });
    const factory = factoryOf({
      base: {
        class: Dog,
        abstract: true,
        qualifiers: [genre('noir'), { type: 'Size', value: 'S' }],
      },
      child: { parent: 'base', qualifiers: [genre('farce')] },
    });
    const find = (qualifier) => injected(factory, ref(Dog, { qualifier }));
    expect(find({ type: 'Size', value: 'S' })).toBe(factory.getBean('child'));
    expect(find(genre('farce'))).toBe(factory.getBean('child'));
    thrownBy(() => find(genre('noir')), NoSuchBeanDefinitionError);
  });

  it('adds to and overrides method overrides', () => {
    class Shelter {
      first() {}
      second() {}
      third() {}
    }
    const factory = factoryOf({
      dog: { class: Dog },
      cat: { class: Cat },
      base: { class: Shelter, lookupMethods: { first: 'dog', second: 'dog' } },
      child: { parent: 'base', lookupMethods: { second: 'cat', third: 'cat' } },
    });
    const child = factory.getBean('child');
    const pets = [child.first(), child.second(), child.third()];
    expect(pets.map((pet) => pet.constructor)).toEqual([Dog, Cat, Cat]);
  });

  it("replaces its parent's replacer of the same method", () => {
    const replacer = (result) => ({ factory: () => ({ reimplement: () => result }) });
    const replacing = (name) => [{ method: 'toString', replacer: name }];
    class Named {
      toString() {}
    }
    const factory = factoryOf({
      old: replacer('old'),
      new: replacer('new'),
      base: { class: Named, replacedMethods: replacing('old') },
      child: { parent: 'base', replacedMethods: replacing('new') },
    });
    expect(factory.getBean('child').toString()).toBe('new');
  });

  it('is built by its own factory method, not by a factory that its parent has', () => {
    const factory = factoryOf({
      base: { factory: () => new Dog() },
      same: { parent: 'base' },
      child: {
        parent: 'base',
        class: Object.assign(class {}, { make: () => new Cat() }),
        factoryMethod: 'make',
      },
    });
    expect(factory.getBean('same')).toBeInstanceOf(Dog);
    expect(factory.getBean('child')).toBeInstanceOf(Cat);
  });

  it('inherits how it is made and how it lives, but not how it is found and wired', () => {
    const inherited = {
      class: Box,
      factoryBean: 'maker',
      factoryMethod: 'make',
      scope: 'prototype',
      lazy: true,
      initMethod: 'open',
      destroyMethod: 'end',
    };
    const own = { abstract: true, dependsOn: ['x'], autowire: 'byName', primary: true };
    const changes = { class: Dog, scope: 'singleton', lazy: false, destroyMethod: false };
    const factory = factoryOf({
      base: { ...inherited, ...own },
      child: { parent: 'base' },
      rebel: { parent: 'base', ...changes },
    });
    const merged = factory.getMergedBeanDefinition('child');
    expect(merged).toMatchObject(inherited);
    for (const field in own) expect(merged[field], field).not.toEqual(own[field]);
    expect(factory.getMergedBeanDefinition('rebel')).toMatchObject({ ...inherited, ...changes });
  });

  it('seeks a parent of its own name in the parent factory', () => {
    const child = { box: { parent: 'box', properties: { other: 2 } } };
    const parent = factoryOf({ box: { class: Box, properties: { value: 1 } } });
    expect(factoryOf(child, { parent }).getBean('box')).toMatchObject({ value: 1, other: 2 });
    thrownBy(() => factoryOf(child).getBean('box'), NoSuchBeanDefinitionError);
  });

  it('reports a missing parent, and parents that form a circle', () => {
    const factory = factoryOf({
      orphan: { parent: 'gone' },
      a: { parent: 'b' },
      b: { parent: 'a' },
    });
    const { message } = thrownBy(() => factory.getBean('orphan'), NoSuchBeanDefinitionError);
    expect(message).toMatch(/orphan/);
    expect(message).toMatch(/gone/);
    expect(() => factory.getBean('a')).toThrow(BeansError);
  });
});

describe('an inner bean of a non-singleton', () => {
  it('takes the outer scope', async () => {
    const { Traced, disposed } = tracing();
    const inject = [inner({ class: Traced, properties: { value: 'inner' } })];
    const factory = factoryOf({
      many: { class: Box, scope: 'prototype', inject },
      scoped: { class: Box, scope: 'session', inject },
    });
    const session = new MapScope();
    factory.registerScope('session', session);
    expect(factory.getBean('many').args[0]).not.toBe(factory.getBean('many').args[0]);
    factory.getBean('scoped');
    await factory.destroySingletons();
    expect(disposed).toEqual([]);
    await session.end();
    expect(disposed).toEqual(['inner']);
  });
});

describe('a merged definition', () => {
  const family = { base: { class: Dog }, made: { parent: 'base' }, unmade: { parent: 'base' } };

  it('is cached, unless cacheBeanMetadata is off', () => {
    const [cached, uncached] = [factoryOf(family), factoryOf(family)];
    uncached.setCacheBeanMetadata(false);
    expect(cached.getMergedBeanDefinition('made')).toBe(cached.getMergedBeanDefinition('made'));
    expect(uncached.getMergedBeanDefinition('made')).not.toBe(
      uncached.getMergedBeanDefinition('made'),
    );
    expect(uncached.getBean('made')).toBe(uncached.getBean('made'));
  });

  it('is merged again for the first creation, so a change in an ancestor factory counts', () => {
    const parent = factoryOf({ base: { class: Box, properties: { value: 'old' } } });
    const factory = factoryOf({ child: { parent: 'base' } }, { parent });
    factory.getMergedBeanDefinition('child');
    parent.updateBeanDefinition('base', (it) => ({ ...it, properties: { value: 'new' } }));
    expect(factory.getBean('child').value).toBe('new');
  });

  it('is forgotten by clearMetadataCache, unless its bean has been created', () => {
    const factory = factoryOf(family);
    factory.getBean('made');
    const [made, unmade] = ['made', 'unmade'].map((it) => factory.getMergedBeanDefinition(it));
    factory.clearMetadataCache();
    expect(factory.getMergedBeanDefinition('made')).toBe(made);
    expect(factory.getMergedBeanDefinition('unmade')).not.toBe(unmade);
  });

  it('keeps the known type for as long as it is made in the same way', () => {
    class Pets {
      static dog = () => new Dog();
      static cat = () => new Cat();
    }
    const factory = factoryOf({ pet: { class: Pets, factoryMethod: 'dog', scope: 'prototype' } });
    factory.getBean('pet');
    expect(factory.getType('pet')).toBe(Dog);
    factory.updateBeanDefinition('pet', (it) => ({ ...it, description: 'Barks.' }));
    expect(factory.getType('pet')).toBe(Dog);
    factory.updateBeanDefinition('pet', (it) => ({ ...it, factoryMethod: 'cat' }));
    expect(factory.getType('pet')).not.toBe(Dog);
  });
});
