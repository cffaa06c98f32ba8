import { describe, expect, it } from 'vitest';
import { start } from './support.js';

const files = {
  'app.properties': 'both=file\nfile=f\npadded=\\ x\\ \nnothing=NULL\nsum=#{1+1}',
  'gbk.properties': Buffer.from('name=\xd0\xa1\xc3\xf7', 'latin1'),
};
const properties = { both: 'env', env: 'e', name_of_file: 'app' };

async function resolved(configurer, text) {
  const body = `${configurer}<bean id="a" class="Box" p:value="${text}"/>`;
  return (await start(body, { files, properties })).getBean('a').value;
}

describe('context:property-placeholder', () => {
  const element = (attributes) =>
    `<context:property-placeholder location="app.properties" ${attributes}/>`;

  it.each([
    ['', '${both} ${file} ${env} ${none:d}', 'env f e d'],
    ['local-override="true"', '${both}', 'file'],
    ['system-properties-mode="FALLBACK"', '${both} ${env}', 'file e'],
    ['system-properties-mode="OVERRIDE"', '${both} ${file}', 'env f'],
    ['system-properties-mode="NEVER"', '${both} ${env:unseen}', 'file unseen'],
    ['value-separator="?"', '${none?a:b}', 'a:b'],
    ['', '${padded}', ' x '],
    ['trim-values="true"', '${padded}', 'x'],
    ['null-value="NULL"', '${nothing}', null],
    ['', '${sum}', '#{1+1}'],
  ])('with [%s] resolves %s', async (attributes, text, expected) => {
    expect(await resolved(element(attributes), text)).toBe(expected);
  });

  it.each([
    ['location="${name_of_file}.properties"', '${file}', 'f'],
    ['location="ap*.properties"', '${file}', 'f'],
    [
      'location="${unset}/x.properties,app.properties" ignore-resource-not-found="true"',
      '${file}',
      'f',
    ],
    ['location="gbk.properties" file-encoding="GBK"', '${name}', '小明'],
  ])('reads %s', async (attributes, text, expected) => {
    expect(await resolved(`<context:property-placeholder ${attributes}/>`, text)).toBe(expected);
  });

  it('runs several by their order, and takes properties from a bean', async () => {
    const configurers = `${element('order="2"')}
      <context:property-placeholder properties-ref="p" order="1" ignore-unresolvable="true"/>
      <util:properties id="p"><prop key="file">bean</prop></util:properties>`;
    expect(await resolved(configurers, '${file} ${padded}')).toBe('bean  x ');
  });

  it('resolves parents, aliases, factory beans and methods, in inner beans too', async () => {
    const context = await start(
      `<context:property-placeholder/>
       <bean id="base" class="Box" p:count="3"/><alias name="\${base}" alias="\${short}"/>
       <bean id="a" class="Box">
         <property name="value"><list><bean parent="\${base}"/></list></property>
         <constructor-arg><bean factory-bean="\${base}" factory-method="\${method}"/></constructor-arg>
       </bean>`,
      { properties: { base: 'base', short: 'b', method: 'valueOf' } },
    );
    expect(context.getBean('a')).toMatchObject({
      value: [{ count: 3 }],
      args: [context.getBean('b')],
    });
  });

  it('fails the refresh on a missing key, with its place and a near name', async () => {
    const body = `${element('')}\n<bean id="a" class="Box" lazy-init="true" p:value="\${paded}"/>`;
    const fault = await start(body, { files }).catch((error) => error);
    expect(fault).toMatchObject({
      name: 'BeanDefinitionStoreError',
      beanName: 'a',
      source: { line: 3 },
    });
    expect(fault.message).toContain("Did you mean 'padded'?");
    await expect(
      start(`${element('')}<bean id="a" scope="\${s}" class="Box"/>`, { files }),
    ).rejects.toMatchObject({
      code: 'PLACEHOLDER_UNRESOLVED',
      source: { line: 2 },
    });
  });

  it('fails the refresh on a missing file, at the element', async () => {
    await expect(start(element(''))).rejects.toThrow(/app\.properties[^]*beans\.xml:2:1/);
  });
});

describe("Spring's configurers as beans", () => {
  const current = 'org.springframework.context.support.PropertySourcesPlaceholderConfigurer';
  const older = 'org.springframework.beans.factory.config.PropertyPlaceholderConfigurer';
  const locations =
    '<property name="locations"><list><value>app.properties</value></list></property>';

  it.each([
    [`<bean class="${current}">${locations}</bean>`, '${both} ${file}', 'env f'],
    [`<bean class="${older}" p:location="app.properties"/>`, '${both} ${env}', 'file e'],
    [
      `<bean class="${older}" p:systemPropertiesModeName="SYSTEM_PROPERTIES_MODE_OVERRIDE">${locations}</bean>`,
      '${both}',
      'env',
    ],
    [
      `<bean class="${current}" p:placeholderPrefix="%[" p:placeholderSuffix="]"/>`,
      '%[env] ${env}',
      'e ${env}',
    ],
    [
      `<bean class="${current}"><property name="properties"><value>a=\${b}!\nb=2</value></property></bean>`,
      '${a}',
      '2!',
    ],
  ])('reads %s', async (configurer, text, expected) => {
    expect(await resolved(configurer, text)).toBe(expected);
  });
});

describe('context:property-override', () => {
  const override = (lines, attributes = '') =>
    start(
      `<context:property-override location="o.properties" ${attributes}/>
       <bean id="pool" class="Box" p:count="1"><property name="other"><bean class="Box"/></property></bean>`,
      { files: { 'o.properties': lines } },
    );

  it('sets properties and nested paths, converted but never evaluated', async () => {
    const context = await override('pool.count=10\npool.other.count=2\npool.value=#{1+1}');
    expect(context.getBean('pool')).toMatchObject({
      count: 10,
      other: { count: 2 },
      value: '#{1+1}',
    });
  });

  it('refuses a key that names no bean, unless told to ignore it', async () => {
    await expect(override('poll.count=10')).rejects.toThrow("Did you mean 'pool'?");
    await expect(override('pool=10')).rejects.toThrow('bean.property');
    const context = await override('poll.count=10\npool=3', 'ignore-unresolvable="true"');
    expect(context.getBean('pool').count).toBe(1);
  });

  it('refuses a property that the bean lacks', async () => {
    await expect(override('pool.cuont=10')).rejects.toThrow("Did you mean 'count'?");
  });
});

describe("Spring's tables of settings in an expression", () => {
  it.each(['systemProperties', 'systemEnvironment'])('%s reads the environment', async (name) => {
    const body = `<bean id="box" class="Box" p:value="#{${name}['mode']}" p:other="#{${name}['none'] ?: 'x'}"/>`;
    const context = await start(body, { properties: { mode: 'fast' } });
    expect(context.getBean('box')).toMatchObject({ value: 'fast', other: 'x' });
    expect(await context.validate()).toEqual([]);
  });
});

it.each(['property-placeholder', 'property-override'])(
  "holds the file of a %s to the context's limits",
  async (element) => {
    const body = `<context:${element} location="app.properties"/>`;
    await expect(start(body, { files, limits: { size: 10 } })).rejects.toThrow('limits.size');
  },
);
