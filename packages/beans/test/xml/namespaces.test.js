import { describe, expect, it } from 'vitest';
import { beans, Box, faultOf, folderWith, load, setUp, valueOf } from './support.js';

const shop = {
  namespace: 'urn:shop',
  elements: {
    box(element, context) {
      const { count } = context.read(element, {
        attributes: { id: 'text', count: 'required' },
        children: 'any',
      });
      const inject = element.children.map((child) => context.parseValue(child));
      return { class: Box, inject, properties: { count: context.value(count, element) } };
    },
    counter(element, context) {
      context.read(element, {});
      if (!context.findBeanDefinition('counter')) {
        context.registerBeanDefinition('counter', { class: Box, properties: { count: 0 } });
        context.registerAlias('counter', context.generateBeanName('tally'));
      }
      context.updateBeanDefinition('counter', (it) => ({
        ...it,
        properties: { count: it.properties.count + 1 },
      }));
      context.registerComponent(element, ['counter']);
    },
    crash() {
      throw new RangeError('Out of stock.');
    },
    async late() {},
    odd: () => ({ class: Box, lasy: true }),
  },
  decorators: {
    labelled: (_element, definition, { beanName }) => ({
      ...definition,
      properties: { ...definition.properties, other: `label of ${beanName}` },
    }),
  },
  decorateAttribute(attribute, definition, context) {
    if (attribute.localName !== 'fresh') throw context.fault(attribute, 'Only fresh is known.');
    return { ...definition, scope: 'prototype' };
  },
  standIns: { 'shop.Crate': (definition) => ({ ...definition, class: Box }) },
};
const options = { namespaces: [shop], attributes: 'xmlns:s="urn:shop"' };

describe('a custom namespace', () => {
  it('defines beans under an id or a generated name', () => {
    const factory = load(
      '<s:box id="a" count="1"/><s:box count="2"><ref bean="a"/></s:box>',
      options,
    );
    expect(factory.getBean('s:box#0')).toMatchObject({ count: 2, args: [factory.getBean('a')] });
    expect(factory.getBeanDefinition('a').source).toMatchObject({ line: 2, column: 1 });
  });

  it("gives an inner bean in a value's place", () => {
    const box = valueOf('<s:box count="1"><s:box count="2"/></s:box>', options);
    expect(box).toMatchObject({ count: 1, args: [{ count: 2 }] });
  });

  it('decorates a bean by an element and by an attribute', () => {
    const factory = load('<bean id="a" class="Box" s:fresh=""><s:labelled/></bean>', options);
    expect([factory.getBean('a').other, factory.isPrototype('a')]).toEqual(['label of a', true]);
  });

  it('stands in for a class, unless the application has one of that name', () => {
    class Crate {}
    const body = '<bean id="a" class="shop.Crate"/>';
    expect(load(body, options).getBean('a')).toBeInstanceOf(Box);
    const classes = { 'shop.Crate': Crate };
    expect(load(body, { ...options, classes }).getBean('a')).toBeInstanceOf(Crate);
  });

  it('keeps one shared definition across elements and loads', () => {
    const { factory, reader } = setUp({ namespaces: [shop] });
    reader.loadXml(beans('<s:counter/><s:counter/>', options.attributes));
    reader.loadXml('<counter xmlns="urn:shop"/>');
    expect(factory.getBean('tally#0').count).toBe(3);
  });

  it.each([
    ['<s:box cuont="1"/>', "Did you mean 'count'?"],
    ['<s:bxo/>', "Did you mean 'box'?"],
    ['<s:labelled/>', 'not allowed in <beans>'],
    ['<s:crash/>', 'Out of stock.'],
    ['<s:late/>', 'not be async'],
    ['<s:odd/>', "Did you mean 'lazy'?"],
    ['<bean id="b" s:stale=""/>', 'Only fresh is known.'],
    ['<s:box count="1"><s:counter/></s:box>', 'gives no value'],
  ])('reports %s at its place, and registers nothing', (body, message) => {
    const { factory, reader } = setUp({ namespaces: [shop] });
    const fault = faultOf(() => reader.loadXml(beans(`<s:counter/>\n${body}`, options.attributes)));
    expect(fault.message).toContain(message);
    expect([fault.source.line, factory.getBeanDefinitionNames()]).toEqual([3, []]);
  });

  it('tells the listeners of beans, components, aliases and imports, in order', () => {
    const path = folderWith({
      'main.xml': beans(
        '<import resource="a.xml"/><alias name="a" alias="b"/><s:counter/>',
        options.attributes,
      ),
      'a.xml': beans('<bean id="a" class="Box"/>'),
    });
    const heard = [];
    const listener = {
      componentRegistered: ({ name, beanNames }) => heard.push(`${name}: ${beanNames}`),
      aliasRegistered: ({ name, alias }) => heard.push(`${alias} for ${name}`),
      importProcessed: ({ location, source }) => heard.push(`${location} at ${source.line}`),
    };
    const { reader } = setUp({ namespaces: [shop], listeners: [listener, {}] });
    reader.loadBeanDefinitions(path('main.xml'));
    expect(heard).toEqual(['a: a', 'a.xml at 2', 'b for a', 's:counter: counter']);
  });
});
