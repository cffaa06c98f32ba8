import { ResourceLoader } from '@vernal/core';
import { describe, expect, it } from 'vitest';
import { beans, folderWith, load, setUp, valueOf } from './support.js';

class Limits {
  static MAX = 42;
}
class Stack extends Array {}
const classes = { 'shop.Limits': Limits, Stack };

describe('util', () => {
  it.each([
    ['<util:list value-type="int"><value>1</value><null/></util:list>', [1, null]],
    ['<util:list list-class="java.util.LinkedList"/>', []],
    ['<util:list list-class="Stack"><value>a</value></util:list>', Stack.of('a')],
    ['<util:set><value>a</value><value>a</value></util:set>', new Set(['a'])],
    ['<util:map key-type="int"><entry key="1" value="a"/></util:map>', new Map([[1, 'a']])],
    ['<util:properties><prop key="a">1</prop></util:properties>', { a: '1' }],
    ['<util:constant static-field="shop.Limits.MAX"/>', 42],
  ])('reads %s as a value and as a bean', (element, expected) => {
    expect(valueOf(element, { classes })).toStrictEqual(expected);
    const withId = element.replace(/<util:\w+/, '$& id="a"');
    expect(load(withId, { classes }).getBean('a')).toStrictEqual(expected);
  });

  it("sorts for Java's sorted collections", () => {
    const set = valueOf(`<util:set set-class="java.util.TreeSet" value-type="int">
      <value>10</value><value>9</value></util:set>`);
    expect([...set]).toEqual([9, 10]);
  });

  it('shares a collection, unless its scope says otherwise', () => {
    const factory = load('<util:list id="one"/><util:list id="many" scope="prototype"/>');
    expect(factory.getBean('one')).toBe(factory.getBean('one'));
    expect(factory.getBean('many')).not.toBe(factory.getBean('many'));
  });

  it("lets a child merge into a list, and a file name Spring's factory bean", () => {
    const factory = load(`<util:list id="base"><value>a</value></util:list>
      <bean id="more" parent="base">
        <property name="sourceList"><list merge="true"><value>b</value></list></property>
      </bean>
      <bean id="set" class="org.springframework.beans.factory.config.SetFactoryBean" p:sourceSet-ref="more"/>`);
    expect(factory.getBean('more')).toEqual(['a', 'b']);
    expect(factory.getBean('set')).toEqual(new Set(['a', 'b']));
  });

  it('names a constant and a property path for what they fetch', () => {
    const factory = load(
      `<util:constant static-field="shop.Limits.MAX"/><util:property-path path="a.value.count"/>
       <bean id="a" class="Box"><property name="value"><bean class="Box" p:count="7"/></property></bean>`,
      { classes },
    );
    expect([factory.getBean('shop.Limits.MAX'), factory.getBean('a.value.count')]).toEqual([42, 7]);
  });

  it.each([
    ['<util:constant static-field="shop.Limits.MAXX"/>', "Did you mean 'MAX'?"],
    ['<util:constant static-field="MAX"/>', 'a dot and a field'],
    ['<util:property-path path="box"/>', 'a dot and a path'],
    ['<util:list key-type="int"/>', "no attribute 'key-type'"],
    ['<util:set set-class="Box"/>', "Box has no method 'add'"],
    ['<util:properties location="absent.properties"/>', 'absent.properties'],
    ['<util:properties location="old.xml"/>', "Java's XML format"],
  ])('refuses %s', (element, message) => {
    expect(() => valueOf(element, { classes })).toThrow(message);
  });
});

describe('util:properties', () => {
  it.each([
    ['size', 'a.properties', 'a.b.c=12345', 10, '1KB'],
    ['size', 'a.properties', Buffer.from('a.b.c=caf\xe9s', 'latin1'), 10, Infinity],
    ['depth', 'a.properties', 'a.b.c=1', 2, 3],
    ['size', 'a.json', '{ "a.b.c": 1 }', 10, 20],
    ['depth', 'a.yaml', 'a: { b: { c: 1 } }', 2, 3],
    ['aliasedValues', 'a.yaml', 'x: &x { c: 1 }\na.b: *x', 1, 10],
  ])("keeps to the reader's limits.%s in %s", (limit, name, text, tooLow, enough) => {
    const path = folderWith({
      'beans.xml': beans(`<util:properties id="p" location="${name}"/>`),
      [name]: text,
    });
    const read = (value) => {
      const { factory, reader } = setUp({ limits: { [limit]: value } });
      reader.loadBeanDefinitions(path('beans.xml'));
      return factory.getBean('p');
    };
    expect(() => read(tooLow)).toThrow(`The option 'limits.${limit}' sets this limit.`);
    expect(Object.keys(read(enough))).toContain('a.b.c');
  });

  function propertiesWith(attributes) {
    const path = folderWith({
      'conf/beans.xml': beans(
        `<util:properties id="p" ${attributes}><prop key="k">local</prop></util:properties>`,
      ),
      'conf/a.properties': 'k=a\na=1',
      'conf/b.properties': Buffer.from('k=caf\xe9', 'latin1'),
      'conf/c.yaml': 'db:\n  port: 5432',
      'a.properties': 'k=root',
    });
    const { factory, reader } = setUp({ resourceLoader: new ResourceLoader({ roots: [path()] }) });
    reader.loadBeanDefinitions(path('conf/beans.xml'));
    return factory.getBeanAsync('p');
  }

  it.each([
    ['location="a.properties"', { k: 'a', a: '1' }],
    ['location="conf/a.properties"', { k: 'a', a: '1' }],
    ['location="classpath:a.properties"', { k: 'root' }],
    ['location="a.properties, b.properties"', { k: 'café', a: '1' }],
    ['location="*.properties"', { k: 'café', a: '1' }],
    ['location="classpath*:a.properties"', { k: 'root' }],
    ['location="a.properties" local-override="true"', { k: 'local', a: '1' }],
    ['location="c.yaml"', { k: 'local', 'db.port': 5432 }],
    ['location="absent.properties" ignore-resource-not-found="true"', { k: 'local' }],
  ])('reads %s', async (attributes, expected) => {
    expect(await propertiesWith(attributes)).toEqual(expected);
  });
});

describe("a bean of one of Java's classes", () => {
  const list = '<constructor-arg><list><value>a</value><value>a</value></list></constructor-arg>';
  const map = '<constructor-arg><map><entry key="a" value="b"/></map></constructor-arg>';

  it.each([
    ['java.lang.String"><constructor-arg type="java.lang.String" value="tea"/>', 'tea'],
    ['java.lang.String">', ''],
    ['java.lang.Integer" factory-method="valueOf" c:_0="0">', 0],
    ['java.lang.Boolean" c:_0="false">', false],
    ['java.net.URI" factory-method="create" c:_0="urn:shop">', new URL('urn:shop')],
    [`java.util.ArrayList">${list}`, ['a', 'a']],
    [`java.util.HashSet">${list}`, new Set(['a'])],
    [`java.util.HashMap">${map}`, new Map([['a', 'b']])],
    ['java.util.HashMap">', new Map()],
    ['java.util.Properties">', {}],
  ])('%s is a value', (rest, expected) => {
    expect(valueOf(`<bean class="${rest}</bean>`)).toEqual(expected);
  });

  it('has its type before it is made', () => {
    const factory = load('<bean id="port" class="java.lang.Integer" c:_0="80"/>');
    expect(factory.getBeanNamesForType(Number)).toEqual(['port']);
  });

  it.each([
    'java.lang.Integer"',
    'java.lang.Integer" c:_0="many"',
    'java.lang.Integer" factory-method="getInteger" c:_0="1"',
    'java.net.URL" c:_0="a" c:_1="b"',
  ])('%s is refused with its place', (rest) => {
    expect(() => load(`<bean id="it" class="${rest}/>`).getBean('it')).toThrow('beans.xml:2');
  });
});
