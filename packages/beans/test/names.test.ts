import {
  BeanDefinitionStoreError,
  BeanFactory,
  BeansError,
  NoSuchBeanDefinitionError,
  NoUniqueBeanDefinitionError,
} from '@vernal/beans';
import { token } from '@vernal/core';
import { describe, expect, it } from 'vitest';
import { Animal, Box, Cat, Dog, dogMaker, factoryOf, thrownBy, tracing } from './support.js';

describe('an alias', () => {
  it('is followed to the end of its chain, after every leading & is stripped', () => {
    const DogMaker = dogMaker();
    const factory = factoryOf({ dog: { class: DogMaker } });
    factory.registerAlias('hound', 'mutt');
    factory.registerAlias('dog', 'hound');
    expect(factory.getBean('mutt')).toBe(factory.getBean('dog'));
    expect(factory.getBean('&mutt')).toBeInstanceOf(DogMaker);
    expect(factory.getBean('&&&mutt')).toBe(factory.getBean('&dog'));
  });

  it('is listed after the canonical name, without the name that was asked for', () => {
    const factory = factoryOf({ dog: { class: dogMaker() } });
    factory.registerAlias('dog', 'hound');
    factory.registerAlias('hound', 'mutt');
    expect(factory.getAliases('dog')).toEqual(['hound', 'mutt']);
    expect(factory.getAliases('hound')).toEqual(['dog', 'mutt']);
    expect(factory.getAliases('&mutt')).toEqual(['&dog', '&hound']);
    expect(factory.getAliases('unknown')).toEqual([]);
  });

  it('of the parent is listed only if there is no local bean', () => {
    const parent = factoryOf({ dog: { class: Dog } });
    parent.registerAlias('dog', 'hound');
    const child = new BeanFactory({ parent });
    child.registerAlias('dog', 'mutt');
    expect(child.getAliases('dog')).toEqual(['mutt', 'hound']);
    child.registerBean(Dog);
    expect(child.getAliases('dog')).toEqual(['mutt']);
  });

  it('cannot close a circle', () => {
    const factory = new BeanFactory();
    factory.registerAlias('a', 'b');
    factory.registerAlias('b', 'c');
    expect(() => factory.registerAlias('c', 'a')).toThrow(BeansError);
    expect(factory.canonicalName('c')).toBe('a');
  });

  it('may be repeated, but not moved to another bean unless overriding is allowed', () => {
    const pets = { dog: { class: Dog }, cat: { class: Cat } };
    const factory = factoryOf(pets);
    factory.registerAlias('dog', 'pet');
    factory.registerAlias('dog', 'pet');
    expect(() => factory.registerAlias('cat', 'pet')).toThrow(BeansError);
    expect(factory.getBean('pet')).toBeInstanceOf(Dog);

    const lax = factoryOf(pets, { allowBeanDefinitionOverriding: true });
    lax.registerAlias('dog', 'pet');
    expect(lax.getBean('pet')).toBeInstanceOf(Dog);
    lax.registerAlias('cat', 'pet');
    expect(lax.getBean('pet')).toBeInstanceOf(Cat);
  });

  it('cannot hide a bean, nor a bean hide it', () => {
    const factory = factoryOf({ dog: { class: Dog }, cat: { class: Cat } });
    factory.registerAlias('dog', 'pet');
    expect(() => factory.registerAlias('dog', 'cat')).toThrow(BeansError);
    thrownBy(() => factory.registerBean(Cat, { name: 'pet' }), BeanDefinitionStoreError);
  });
});

describe('queries about names', () => {
  it('count as in use an alias, a local bean and a name with dependents', () => {
    const factory = factoryOf(
      { dog: { class: Dog } },
      { parent: factoryOf({ up: { class: Box } }) },
    );
    factory.registerAlias('nothing', 'alias');
    factory.registerSingleton('cat', new Cat());
    factory.registerDependentBean('needed', 'needy');
    const names = ['alias', 'dog', 'cat', 'needed', 'needy', 'nothing', 'up'];
    expect(names.filter((name) => factory.isBeanNameInUse(name))).toEqual(names.slice(0, 4));
  });

  it('list definitions and registered singletons in registration order', () => {
    const factory = new BeanFactory();
    for (const name of ['z', '10', 'a', '2']) {
      factory.registerBean(Dog, { name });
      factory.registerSingleton(`${name}!`, new Cat());
    }
    expect(factory.getBeanDefinitionNames()).toEqual(['z', '10', 'a', '2']);
    expect(factory.getSingletonNames()).toEqual(['z!', '10!', 'a!', '2!']);
    expect([...factory.getBeansOfType(Dog).keys()]).toEqual(['z', '10', 'a', '2']);
  });

  it('answer locally and create nothing', () => {
    const { Traced, started } = tracing();
    const parent = factoryOf({ up: { class: Box } });
    parent.registerAlias('up', 'above');
    parent.getBean('up');
    const factory = factoryOf({ here: { class: Traced } }, { parent });
    factory.registerAlias('here', 'near');
    const names = ['here', 'near', 'up', 'above'];
    expect(names.filter((name) => factory.isAlias(name))).toEqual(['near']);
    expect(names.map((name) => factory.canonicalName(name))).toEqual([
      'here',
      'here',
      'up',
      'above',
    ]);
    expect(names.filter((name) => factory.containsBeanDefinition(name))).toEqual(['here']);
    expect(names.filter((name) => factory.containsSingleton(name))).toEqual([]);
    expect(started).toEqual([]);
    factory.getBean('near');
    expect(names.filter((name) => factory.containsSingleton(name))).toEqual(['here']);
  });
});

describe('a repeated name', () => {
  it('is refused, and leaves the first definition in place', () => {
    const factory = factoryOf({ pet: { class: Dog } });
    const error = thrownBy(
      () => factory.registerBean(Cat, { name: 'pet' }),
      BeanDefinitionStoreError,
    );
    expect(error.beanName).toBe('pet');
    expect(error.message).toContain('allowBeanDefinitionOverriding');
    expect(factory.getBean('pet')).toBeInstanceOf(Dog);
    expect(factory.getBeanNamesForType(Cat)).toEqual([]);
  });

  it('replaces the definition in its place, and destroys its bean, if overriding is allowed', () => {
    const { Traced, disposed } = tracing();
    const factory = factoryOf(
      { pet: { class: Traced }, box: { class: Dog } },
      { allowBeanDefinitionOverriding: true },
    );
    factory.getBean(Traced);
    factory.registerBean(Cat, { name: 'pet' });
    expect(disposed).toEqual(['pet']);
    expect(factory.getBean('pet')).toBeInstanceOf(Cat);
    expect(factory.getBeanNamesForType(Animal)).toEqual(['pet', 'box']);
    thrownBy(() => factory.getBean(Traced), NoSuchBeanDefinitionError);
  });

  it('is refused for a registered singleton', () => {
    const factory = new BeanFactory();
    factory.registerSingleton('port', 80);
    expect(() => factory.registerSingleton('port', 81)).toThrow(BeansError);
    expect(factory.getBean('port')).toBe(80);
  });

  it('is what the same class, or the same key with a factory, is when given twice', () => {
    const PET = token('Pet');
    const factory = new BeanFactory();
    factory.registerBean(Dog);
    factory.registerBean(PET, { factory: () => new Cat() });
    thrownBy(() => factory.registerBean(Dog), BeanDefinitionStoreError);
    thrownBy(
      () => factory.registerBean(PET, { factory: () => new Dog() }),
      BeanDefinitionStoreError,
    );
    expect(factory.getBeanDefinitionNames()).toEqual(['dog', 'pet']);
  });
});

describe('a default name', () => {
  it("is the class's with a lower-case first letter, or else the key's", () => {
    const factory = new BeanFactory();
    factory.registerBean(class OrderService {});
    factory.registerBean(class URLService {});
    factory.registerBean(class X {});
    factory.registerBean(token('Pet'), { class: Dog });
    factory.registerBean(token('Clock'), { factory: () => ({}) });
    factory.registerBean(Animal, { factory: () => new Cat() });
    expect(factory.getBeanDefinitionNames()).toEqual(
      'orderService URLService x dog clock animal'.split(' '),
    );
  });

  it('may be shared by different classes, which are then found only by key', () => {
    const [First, Second] = [class A {}, class A {}];
    const factory = new BeanFactory();
    factory.registerBean(First);
    factory.getBean('a');
    factory.registerBean(Second, { properties: { first: First } });
    expect(factory.getBeanDefinitionNames()).toEqual(['a', 'a#1']);
    expect(factory.getBean(Second).first).toBeInstanceOf(First);
    expect(factory.getBean('a#1')).toBe(factory.getBean(Second));
    thrownBy(() => factory.getBean('a'), NoUniqueBeanDefinitionError);
    expect(factory.getBeansOfType(First).get('a')).toBe(factory.getBean(First));
    thrownBy(() => factory.registerBean(Second), BeanDefinitionStoreError);
  });

  it('is shared by two tokens of one name, each of which finds its own bean', () => {
    const [first, second] = [token('Clock'), token('Clock')];
    const factory = new BeanFactory();
    factory.registerBean(first, { factory: () => 1 });
    factory.registerBean(second, { factory: () => 2 });
    expect([factory.getBean(first), factory.getBean(second)]).toEqual([1, 2]);
  });

  it('hides no bean of another class in the parent, as minified code would have it', () => {
    const [Above, Below] = [class A {}, class A {}];
    const parent = new BeanFactory();
    parent.registerBean(Above);
    const factory = new BeanFactory({ parent });
    factory.registerBean(Below, { properties: { above: Above } });
    expect(factory.getBean(Below).above).toBe(parent.getBean(Above));
    expect(factory.getBean(Above)).toBe(parent.getBean(Above));
  });

  it('is no obstacle to classes that have no name at all', async () => {
    const classes = [class {}, class {}];
    const factory = new BeanFactory();
    for (const type of classes) factory.registerBean(type);
    await factory.preInstantiateSingletons();
    for (const type of classes) expect(factory.getBean(type)).toBeInstanceOf(type);
  });
});
