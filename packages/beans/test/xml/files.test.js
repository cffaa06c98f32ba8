import { pathToFileURL } from 'node:url';
import { Environment, ResourceLoader } from '@vernal/core';
import { describe, expect, it } from 'vitest';
import { beans, faultOf, folderWith, SCHEMAS, setUp } from './support.js';

const holding = (text) => beans(`<bean id="a" class="Box" p:value="${text}"/>`);
const declaring = (encoding, text) => `<?xml version="1.0" encoding="${encoding}"?>\n${text}`;
const utf16 = (text) => Buffer.from(text, 'utf16le');
const named = (name) => beans(`<bean id="${name}" class="Box"/>`);

function read(content) {
  const { factory, reader } = setUp();
  reader.loadBeanDefinitions(folderWith({ 'beans.xml': content })('beans.xml'));
  return factory;
}

describe('files as people save them', () => {
  it.each([
    ['UTF-8', holding('café 小明'), 'café 小明'],
    ['a byte-order mark', `\ufeff${declaring('UTF-8', holding('é'))}`, 'é'],
    ['UTF-16LE', utf16(`\ufeff${declaring('UTF-16', holding('小明'))}`), '小明'],
    ['UTF-16BE', utf16(`\ufeff${holding('小明')}`).swap16(), '小明'],
    ['UTF-16 with no mark', utf16(declaring('UTF-16', holding('小明'))), '小明'],
    ['UTF-16 that still declares UTF-8', utf16(`\ufeff${declaring('UTF-8', holding('é'))}`), 'é'],
    ['UTF-8 that still declares UTF-16', declaring('utf-16', holding('é')), 'é'],
    ['ISO-8859-1', Buffer.from(declaring('ISO-8859-1', holding('café')), 'latin1'), 'café'],
    ['GBK', Buffer.from(declaring('GBK', holding('\xd0\xa1\xc3\xf7')), 'latin1'), '小明'],
    ['unusual characters', holding('\u2028\u0085\ufffd&#x1F331;&#10;'), '\u2028\u0085\ufffd🌱\n'],
    ["a '>' in a value", holding("a/> 'b'"), "a/> 'b'"],
    [
      'a prefix, a schema location and an instruction',
      `<?xml-model href="a<b"?><!-- <old> & --><b:beans xmlns:b="${SCHEMAS}/beans" xmlns:q="${SCHEMAS}/p"
         xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:schemaLocation="${SCHEMAS}/beans beans.xsd">
         <b:bean id="a" class="Box" q:value="x"></b:bean ></b:beans>`,
      'x',
    ],
  ])('reads %s', (_title, content, expected) => {
    expect(read(content).getBean('a').value).toBe(expected);
  });

  it.each(['\r\n', '\r'])('reads %j as one line break', (lineBreak) => {
    const body =
      '<bean id="a" class="Box">\n<property name="value"><value>1\n2</value></property></bean>';
    const factory = read(beans(body).replaceAll('\n', lineBreak));
    expect(factory.getBean('a').value).toBe('1\n2');
    expect(factory.getBeanDefinition('a').source.line).toBe(2);
  });

  it('reads the old DOCTYPE form, with the attributes of its day', () => {
    const factory = read(`<?xml version="1.0"?>
      <!DOCTYPE beans PUBLIC "-//SPRING//DTD BEAN//EN" "spring-beans.dtd" [ <!-- it's empty --> ]>
      <beans default-dependency-check="none">
        <bean id="a" class="Box" singleton="false"><property name="value"><ref local="b"/></property></bean>
        <bean id="b" class="Box" singleton="true"/>
      </beans>`);
    expect(factory.isPrototype('a')).toBe(true);
    expect(factory.getBean('a').value).toBe(factory.getBean('b'));
  });

  it('refuses bytes that are not in the encoding, and an encoding that it does not know', () => {
    expect(() => read(Buffer.from(holding('café'), 'latin1'))).toThrow(
      /beans\.xml:2 is not valid UTF-8/,
    );
    expect(faultOf(() => read(declaring('KLINGON', holding('x')))).code).toBe('INVALID_ENCODING');
  });
});

describe('locations and imports', () => {
  it('finds files by URL, by classpath: name and as resources', () => {
    const path = folderWith({ 'a.xml': named('a'), 'lib/b.xml': named('b'), 'c.xml': named('c') });
    const resourceLoader = new ResourceLoader({ roots: [path(), path('lib')] });
    const { factory, reader } = setUp({ resourceLoader });
    const resource = resourceLoader.getResource(path('c.xml'));
    reader.loadBeanDefinitions(pathToFileURL(path('a.xml')), 'classpath:b.xml', resource);
    expect(factory.getBeanDefinitionNames()).toEqual(['a', 'b', 'c']);
  });

  it('reads each import in its place, from the importing file', () => {
    const path = folderWith({
      'conf/main.xml': beans(`<import resource="\${stage}/db.xml"/><bean id="main" class="Box"/>
        <import resource="/slash.xml"/><import resource="classpath:root.xml"/>`),
      'conf/prod/db.xml': beans('<import resource="../../up.xml"/><bean id="db" class="Box"/>'),
      'conf/slash.xml': named('slash'),
      'up.xml': named('up'),
      'root.xml': named('root'),
    });
    const { factory, reader } = setUp({
      environment: new Environment({ properties: { stage: 'prod' } }),
      resourceLoader: new ResourceLoader({ roots: [path()] }),
    });
    reader.loadBeanDefinitions(path('conf/main.xml'));
    expect(factory.getBeanDefinitionNames()).toEqual(['up', 'db', 'main', 'slash', 'root']);
  });

  it('takes a module path from the file that names it', async () => {
    const path = folderWith({
      'main.xml': beans('<import resource="sub/more.xml"/>'),
      'sub/more.xml': beans('<bean id="a" class="./thing.mjs#Thing"/>'),
      'sub/thing.mjs': 'export class Thing { kind = "thing" }',
    });
    const { factory, reader } = setUp();
    reader.loadBeanDefinitions(path('main.xml'));
    expect((await factory.getBeanAsync('a')).kind).toBe('thing');
  });

  it('follows patterns when async, in order of path, passing over the importing file', async () => {
    const path = folderWith({
      'a b/main.xml': beans('<import resource="**/*.xml"/><import resource="none-*.xml"/>'),
      'a b/z.xml': named('z'),
      'a b/sub/y.xml': named('y'),
    });
    const { factory, reader } = setUp();
    const fault = faultOf(() => reader.loadBeanDefinitions(path('a b/main.xml')));
    expect(fault).toMatchObject({ code: 'XML_PATTERN_NEEDS_ASYNC', source: { line: 2 } });
    expect(await reader.loadBeanDefinitionsAsync(path('a b/ma*.xml'))).toBe(2);
    expect(factory.getBeanDefinitionNames()).toEqual(['y', 'z']);
  });

  it('refuses a pattern that it is given and that matches nothing', async () => {
    const loading = setUp().reader.loadBeanDefinitionsAsync(folderWith({})('*.xml'));
    await expect(loading).rejects.toMatchObject({ code: 'RESOURCE_NOT_FOUND' });
  });

  it.each([
    ['missing.xml', 'RESOURCE_NOT_FOUND', /missing\.xml/],
    ['main.xml', 'XML_IMPORT_CYCLE', /main\.xml -> .*main\.xml/],
    ['${unset}.xml', 'PLACEHOLDER_UNRESOLVED', /'unset'/],
    ['unknown:beans.xml', 'UNSUPPORTED_LOCATION', /never read/],
  ])('refuses to import %s, at the import', (resource, code, message) => {
    const path = folderWith({ 'main.xml': beans(`<import resource="${resource}"/>`) });
    const fault = faultOf(() => setUp().reader.loadBeanDefinitions(path('main.xml')));
    expect(fault).toMatchObject({ code, source: { file: path('main.xml'), line: 2, column: 1 } });
    expect(fault.message).toMatch(message);
  });

  it('explains a clash that comes of importing one file twice', () => {
    const path = folderWith({
      'main.xml': beans('<import resource="a.xml"/><import resource="a.xml"/>'),
      'a.xml': named('a'),
    });
    expect(() => setUp().reader.loadBeanDefinitions(path('main.xml'))).toThrow('is read twice');
    expect(setUp({ overriding: true }).reader.loadBeanDefinitions(path('main.xml'))).toBe(1);
  });
});
