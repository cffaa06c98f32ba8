import {
  BeanFactory,
  BeanNotOfRequiredTypeError,
  BeansError,
  NoSuchBeanDefinitionError,
  ref,
  value,
} from '@vernal/beans';
import { ConversionService, describeClass } from '@vernal/core';
import { StandardBeanExpressionResolver } from '@vernal/expression';
import { describe, expect, it } from 'vitest';
import {
  Box,
  Cat,
  Dog,
  dogMaker,
  factoryOf,
  injected,
  MapScope,
  thrownBy,
  tracing,
} from './support.js';

describe('a parent factory', () => {
  const DogMaker = dogMaker();
  function family() {
    const parent = factoryOf({ dog: { class: DogMaker }, box: { class: Box, scope: 'prototype' } });
    return { parent, child: new BeanFactory({ parent: new BeanFactory({ parent }) }) };
  }

  it('is asked with the de-aliased name, one &, the type and the arguments', () => {
    const { parent, child } = family();
    child.registerAlias('dog', 'hound');
    expect(child.getBean('hound')).toBe(parent.getBean('dog'));
    expect(child.getBean('&&hound')).toBe(parent.getBean('&dog'));
    expect(child.getBean(Dog)).toBe(parent.getBean('dog'));
    thrownBy(() => child.getBean('hound', Cat), BeanNotOfRequiredTypeError);
    expect(child.getBean('box', { args: [1] }).args).toEqual([1]);
    expect(child.getBean(Box, { args: [2] }).args).toEqual([2]);
    thrownBy(() => parent.getBean('hound'), NoSuchBeanDefinitionError);
  });

  it('answers the queries, but for the local ones', () => {
    const { parent, child } = family();
    expect(child.containsBean('dog')).toBe(true);
    expect(child.containsBean(Box)).toBe(true);
    expect([child.isSingleton('dog'), child.isSingleton('box')]).toEqual([true, false]);
    expect([child.isPrototype('dog'), child.isPrototype('box')]).toEqual([false, true]);
    expect([child.isTypeMatch('dog', Dog), child.isTypeMatch('&dog', Dog)]).toEqual([true, false]);
    expect([child.getType('dog'), child.getType('&dog')]).toEqual([Dog, DogMaker]);
    expect([child.isFactoryBean('dog'), child.isFactoryBean('box')]).toEqual([true, false]);
    expect(child.getMergedBeanDefinition('box')).toEqual(parent.getMergedBeanDefinition('box'));
    expect([child.containsLocalBean('dog'), child.containsLocalBean(Box)]).toEqual([false, false]);
    expect(child.getBeanNamesForType(Box)).toEqual([]);
  });

  it('is hidden by a local bean, even one that comes after a lookup', () => {
    const { parent, child } = family();
    for (const target of ['dog', Dog, 'dog', Dog]) child.getBean(target);
    child.registerBean(Dog);
    expect(child.getBean('dog')).not.toBe(parent.getBean('dog'));
    expect(child.getBean(Dog)).toBe(child.getBean('dog'));
  });

  it("wires, processes and destroys its beans without the child's help", async () => {
    const { Traced, disposed } = tracing();
    const parent = factoryOf({ up: { class: Traced, inject: [ref('pet')] }, pet: { class: Dog } });
    const child = factoryOf(
      { down: { class: Traced, inject: [ref('up')] }, pet: { class: Cat } },
      { parent },
    );
    const processed = [];
    child.addBeanPostProcessor({
      postProcessAfterInitialization: (_, name) => void processed.push(name),
    });
    expect(child.getBean('down').args[0].args[0]).toBeInstanceOf(Dog);
    expect(processed).toEqual(['down']);
    await child.destroySingletons();
    expect(disposed).toEqual(['down']);
  });

  it('may be set late, but not changed, and cannot be the factory itself', () => {
    const { parent, child } = family();
    const late = new BeanFactory();
    expect(() => late.setParentBeanFactory(late)).toThrow(BeansError);
    expect(() => parent.setParentBeanFactory(child)).toThrow(BeansError);
    expect(late.containsBean(Dog)).toBe(false);
    late.setParentBeanFactory(parent);
    late.setParentBeanFactory(parent);
    expect(() => late.setParentBeanFactory(child)).toThrow(BeansError);
    expect(late.parentBeanFactory).toBe(parent);
    expect(late.getBean(Dog)).toBe(parent.getBean('dog'));
  });
});

describe('copyConfigurationFrom', () => {
  function copyOf(configure, definitions = {}) {
    const original = factoryOf({ cat: { class: Cat } }, { classes: { 'pets.Dog': Dog } });
    configure(original);
    const copy = factoryOf(definitions);
    copy.copyConfigurationFrom(original);
    return copy;
  }

  it('copies classes, the cache flag, the expression resolver, processors and scopes', () => {
    const session = new MapScope();
    const copy = copyOf(
      (original) => {
        original.setCacheBeanMetadata(false);
        original.setBeanExpressionResolver(new StandardBeanExpressionResolver());
        original.addBeanPostProcessor({
          postProcessAfterInitialization: (it) => void (it.seen = true),
        });
        original.registerScope('session', session);
      },
      {
        dog: {
          class: 'pets.Dog',
          scope: 'session',
          properties: { age: value('#{1 + 1}', Number) },
        },
      },
    );
    expect(copy.getMergedBeanDefinition('dog')).not.toBe(copy.getMergedBeanDefinition('dog'));
    expect(copy.getBean('dog')).toStrictEqual(Object.assign(new Dog(), { age: 2, seen: true }));
    expect(session.beans.has('dog')).toBe(true);
  });

  it.each([
    [
      'service',
      (it) => it.setConversionService(new ConversionService().addConverter(Number, () => 7)),
    ],
    ['converters', (it) => it.registerConverter(Number, () => 7)],
    ['registrars', (it) => it.addConverterRegistrar((to) => to.registerConverter(Number, () => 7))],
    ['type converter', (it) => it.setTypeConverter({ convert: () => 7 })],
  ])('copies the conversion %s', (_, configure) => {
    const type = describeClass(class {}, { properties: { age: Number } });
    const copy = copyOf(configure, { it: { class: type, properties: { age: 'seven' } } });
    expect(copy.getBean('it').age).toBe(7);
  });

  it('copies neither definitions nor embedded value resolvers', () => {
    const copy = copyOf((original) => original.addEmbeddedValueResolver(() => 'resolved'));
    expect(copy.containsBean('cat')).toBe(false);
    expect(injected(copy, value('${key}'))).toBe('${key}');
  });
});

describe.each([null, undefined])('%s', (nothing) => {
  it.each([
    ['converter', (it) => it.registerConverter(Number, nothing)],
    ['type converter', (it) => it.setTypeConverter(nothing)],
    ['registrar', (it) => it.addConverterRegistrar(nothing)],
    ['resolver', (it) => it.addEmbeddedValueResolver(nothing)],
    ['processor', (it) => it.addBeanPostProcessor(nothing)],
    ['scope', (it) => it.registerScope('session', nothing)],
    ["scope's name", (it) => it.registerScope(nothing, new MapScope())],
    ['factory to copy from', (it) => it.copyConfigurationFrom(nothing)],
  ])('is refused as a %s', (_, configure) => {
    thrownBy(() => configure(new BeanFactory()), BeansError);
  });
});
