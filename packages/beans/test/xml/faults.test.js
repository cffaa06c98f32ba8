import { BeanDefinitionStoreError, BeanFactory } from '@vernal/beans';
import { XmlBeanDefinitionReader } from '@vernal/beans/xml';
import { describe, expect, it } from 'vitest';
import { beans, Box, faultOf, folderWith, load, setUp } from './support.js';

const bean = (inside) => `<bean id="a" class="Box">${inside}</bean>`;
const property = (inside) => bean(`<property name="value">${inside}</property>`);

describe('a fault in a document', () => {
  it('says what, where and what to do', () => {
    expect(faultOf(() => load('<bean id="a"\n      lazy-int = "true"/>')).message).toBe(
      "<bean> has no attribute 'lazy-int'.\n  defined in beans.xml:3:7\n  Did you mean 'lazy-init'?",
    );
  });

  // prettier-ignore
  it.each([
    // The body, the text at which the fault lies, the code, and a part of the message.
    ['<baen/>', '<baen', 'XML_UNKNOWN_ELEMENT', "Did you mean 'bean'?"],
    [bean('<proprety/>'), '<proprety', 'XML_UNKNOWN_ELEMENT', "Did you mean 'property'?"],
    [property('<lsit/>'), '<lsit', 'XML_UNKNOWN_ELEMENT', "Did you mean 'list'?"],
    [property('<map><value/></map>'), '<value', 'XML_UNKNOWN_ELEMENT', 'Allowed: entry'],
    [property('<value><b/></value>'), '<b/', 'XML_UNKNOWN_ELEMENT', 'not allowed in <value>'],
    ['<util:lists/>', '<util', 'XML_UNKNOWN_ELEMENT', "Did you mean 'list'?"],
    ['<bean id="a" util:list="x"/>', 'util:list', 'XML_UNKNOWN_ATTRIBUTE', "'util:list'"],
    ['<alias name="a" alias="b" constructor="c"/>', 'constructor', 'XML_UNKNOWN_ATTRIBUTE', 'Allowed: name, alias'],
    ['<x:y xmlns:x="urn:x"/>', '<x:y', 'XML_UNKNOWN_NAMESPACE', 'urn:x'],
    ['<bean id="a" xmlns:x="urn:x" x:y="z"/>', 'x:y', 'XML_UNKNOWN_NAMESPACE', 'urn:x'],
    ['<context:annotation-config/>', '<context', 'XML_UNKNOWN_NAMESPACE', 'XmlApplicationContext'],
    ['<bean id="a" autowire="byname"/>', 'autowire', 'XML_INVALID', "Did you mean 'byName'?"],
    ['<bean id="a" abstract="yes"/>', 'abstract', 'XML_INVALID', 'true or false'],
    ['<bean id="a" singleton="true" scope="prototype"/>', '<bean', 'XML_INVALID', 'not both'],
    ['<bean/>', '<bean', 'XML_INVALID', "needs 'class', 'parent' or 'factory-bean'"],
    ['<alias name="a"/>', '<alias', 'XML_INVALID', "needs the attribute 'alias'"],
    [property('text'), '<property', 'XML_INVALID', "holds 'text'"],
    [property(''), '<property', 'XML_INVALID', 'is given no value'],
    [property('<null/><null/>'), '<property', 'XML_INVALID', 'more than one value'],
    [property('<ref/>'), '<ref', 'XML_INVALID', 'must name one bean'],
    [property('<map><entry value="v"/></map>'), '<entry', 'XML_INVALID', 'key is given no value'],
    [bean('<property name="value" ref=" "/>'), 'ref=', 'XML_INVALID', 'must name a bean'],
    [bean('<constructor-arg index="one" value="x"/>'), 'index', 'XML_INVALID', 'a whole number'],
    [bean('<constructor-arg index="-1" value="x"/>'), '<constructor', 'XML_INVALID', 'negative'],
    ['<bean id="a" c:_0="x" c:_0-ref="y"/>', 'c:_0-ref', 'XML_INVALID', "the index '0'"],
    ['<bean id="a" c:_x="x"/>', 'c:_x', 'XML_INVALID', 'followed by an index'],
    ['<bean id="a" p:value="x" p:value-ref="y"/>', 'p:value-ref', 'XML_INVALID', 'set twice'],
    ['<bean id="&amp;a" class="Box"/>', '<bean', 'INVALID_ARGUMENT', "cannot be a bean's name"],
    ['<alias name="a" alias="b"/><alias name="b" alias="a"/>', '<alias name="b"', 'ALIAS_CYCLE', 'circle'],
    ['<bean id="a"><meta key="k"></bean>', '</bean', 'XML_MALFORMED', '<meta> of line 2 is open'],
    ['<bean id="a" <bean/>', '<bean', 'XML_MALFORMED', "lacks its '>'"],
    ['<bean id="a/>', '"a', 'XML_MALFORMED', 'closing quote'],
    ['<bean id=a/>', '<bean', 'XML_MALFORMED', 'not well-formed'],
    ['<bean id="a" id="b"/>', '<bean', 'XML_MALFORMED', 'id'],
    ['<tx:advice/>', '<tx', 'XML_MALFORMED', 'not declared'],
    ['<!-- open', '<!--', 'XML_MALFORMED', 'comment is never closed'],
    ['<bean id="a" p:value="x && y"/>', '&&', 'XML_MALFORMED', '&amp;'],
    [property('<value>1 < 2</value>'), '< 2', 'XML_MALFORMED', '&lt;'],
    [property('<value>&#0;</value>'), '&#0', 'XML_MALFORMED', 'U+0000'],
    [property('<value>\x07</value>'), '\x07', 'XML_MALFORMED', 'U+0007'],
    [property('<value>&nbsp;</value>'), '&nbsp', 'XML_ENTITY_REFUSED', '&nbsp;'],
  ])('is found in %j', (body, at, code, text) => {
    const fault = faultOf(() => load(body));
    expect(fault).toBeInstanceOf(BeanDefinitionStoreError);
    const source = { file: 'beans.xml', line: 2, column: body.indexOf(at) + 1 };
    expect(fault).toMatchObject({ code, source });
    expect(fault.message).toContain(text);
  });

  it.each([
    ['', 'root element'],
    ['<beans>', '<beans> is never closed'],
    ['<beans/><beans/>', 'not well-formed'],
    ['<project/>', 'must be <beans>'],
    ['<beans xmlns="https://www.springframework.org/schema/beans"/>', "Did you mean 'http://"],
    ['\n<?xml version="1.0"?><beans/>', 'not even a blank line'],
  ])('is found in the whole text %j', (text, message) => {
    expect(() => setUp().reader.loadXml(text)).toThrow(message);
  });

  it('names the place and the near name of an unknown property or bean', () => {
    const factory = load(`<bean id="orders" class="Box" p:valeu="x"/>
      <bean id="b" class="Box" p:value-ref="ordres"/>`);
    expect(() => factory.getBean('orders')).toThrow(/beans\.xml:2:31[^]*Did you mean 'value'\?/);
    expect(() => factory.getBean('b')).toThrow(/beans\.xml:3:32[^]*Did you mean 'orders'\?/);
  });
});

describe('a load that fails', () => {
  const GOOD = '<bean id="good" name="fine" class="Box"/>';

  it.each([
    ['a later element', '<baen/>'],
    ['a missing import', '<import resource="missing.xml"/>'],
    ['a faulty import', '<import resource="faulty.xml"/>'],
    ['a name that a definition has', '<bean id="defined" class="Box"/>'],
    ['a name that a singleton has', '<bean id="given" class="Box"/>'],
    ['a name that an alias has', '<bean id="short" class="Box"/>'],
    ['an alias that is taken', '<alias name="good" alias="defined"/>'],
    ['a circle through an earlier alias', '<alias name="short" alias="far"/>'],
  ])('registers nothing, and tells no listener, after %s', (_title, rest) => {
    const path = folderWith({
      'first.xml': beans('<bean id="first" class="Box"/>'),
      'main.xml': beans(GOOD + rest),
      'faulty.xml': beans('<bean id="imported" class="Box"/><baen/>'),
    });
    const heard = [];
    const { factory, reader } = setUp({
      listeners: [{ componentRegistered: (it) => heard.push(it) }],
    });
    factory.registerBean(Box, { name: 'defined' });
    factory.registerSingleton('given', {});
    factory.registerAlias('far', 'short');

    const fault = faultOf(() => reader.loadBeanDefinitions(path('first.xml'), path('main.xml')));
    expect(fault).toBeInstanceOf(BeanDefinitionStoreError);
    expect(fault.source.line).toBe(2);
    expect(factory.getBeanDefinitionNames()).toEqual(['defined']);
    expect([factory.isAlias('fine'), heard]).toEqual([false, []]);
  });

  it('leaves alone a bean that it would have replaced', () => {
    const { factory, reader } = setUp({ overriding: true });
    reader.loadXml(beans(GOOD));
    const good = factory.getBean('good');
    const circle = '<alias name="m" alias="n"/><alias name="n" alias="m"/>';
    expect(() => reader.loadXml(beans(GOOD + circle))).toThrow('circle');
    expect(factory.getBean('good')).toBe(good);
  });
});

describe('entities and limits', () => {
  it.each([
    '<!ENTITY a "text">',
    '<!ENTITY a SYSTEM "other.txt">',
    '<!ENTITY % a SYSTEM "other.dtd"> %a;',
    '<!ATTLIST bean lazy-init CDATA "true">',
  ])('refuses the declaration %s', (declaration) => {
    const fault = faultOf(() =>
      setUp().reader.loadXml(`<!DOCTYPE beans [\n${declaration}]><beans/>`),
    );
    expect(fault).toMatchObject({ code: 'XML_ENTITY_REFUSED', source: { line: 2, column: 1 } });
  });

  it('does not read the DTD that a DOCTYPE names', () => {
    const path = folderWith({
      'beans.dtd': '<!ATTLIST bean lazy-init CDATA "true">',
      'beans.xml': '<!DOCTYPE beans SYSTEM "beans.dtd"><beans><bean id="a" class="Box"/></beans>',
    });
    const { factory, reader } = setUp();
    reader.loadBeanDefinitions(path('beans.xml'));
    expect(factory.getBeanDefinition('a').lazy).toBe(false);
  });

  it('reads a document as deep as the limit, and no deeper', () => {
    const nested = (lists) => property('<list>'.repeat(lists) + '</list>'.repeat(lists));
    expect(load(nested(253)).getBean('a').value.flat(Infinity)).toEqual([]);
    expect(() => load(nested(254))).toThrow('limits.maxDepth');
    expect(() => load(nested(100_000))).toThrow('limits.maxDepth');
    expect(load(nested(254), { limits: { maxDepth: 257 } }).containsBean('a')).toBe(true);
  });

  it.each([
    ['maxBytes', beans('').length * 3, 100_000],
    ['maxImportDepth', 1, 2],
    ['maxFiles', 4, 5],
  ])('holds a load and its imports to %s', (name, tooLow, enough) => {
    const path = folderWith({
      'a.xml': beans('<import resource="b.xml"/><import resource="b.xml"/>'),
      'b.xml': beans('<import resource="c.xml"/>'),
      'c.xml': beans(''),
    });
    const read = (limit) =>
      setUp({ limits: { [name]: limit } }).reader.loadBeanDefinitions(path('a.xml'));
    const fault = faultOf(() => read(tooLow));
    expect(fault.code).toBe('XML_LIMIT_EXCEEDED');
    expect(fault.message).toContain(`limits.${name}`);
    expect(read(enough)).toBe(0);
  });

  it('holds text to maxBytes too', () => {
    expect(() => load('', { limits: { maxBytes: 10 } })).toThrow('limits.maxBytes');
  });
});

describe('a wrong call', () => {
  it.each([
    [() => new XmlBeanDefinitionReader({}), 'needs a BeanFactory'],
    [() => new XmlBeanDefinitionReader(new BeanFactory(), { namespace: [] }), "'namespaces'"],
    [() => setUp({ namespaces: [{}] }), "each with a 'namespace'"],
    [() => setUp({ limits: { maxDepht: 1 } }), "'maxDepth'"],
    [() => setUp({ limits: { maxDepth: NaN } }), 'a whole number'],
    [() => setUp().reader.loadBeanDefinitions('<beans/>'), 'loadXml()'],
    [() => setUp().reader.loadBeanDefinitions(['a.xml']), 'separate arguments'],
    [() => setUp().reader.loadXml(new Uint8Array()), 'takes text'],
  ])('is refused: %s', (call, message) => {
    const fault = faultOf(call);
    expect(fault.code).toBe('INVALID_ARGUMENT');
    expect(fault.message).toContain(message);
  });
});
