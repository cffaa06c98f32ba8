import { writeFileSync } from 'node:fs';
import { XmlApplicationContext } from '@vernal/context/xml';
import { describeClass, Environment } from '@vernal/core';
import { describe, expect, it } from 'vitest';
import { beans, Box, folderWith, start } from './support.js';

describe('XmlApplicationContext', () => {
  it('builds beans by constructor and by static and instance factory methods, at each refresh', async () => {
    class Hello {
      constructor(name, age) {
        Object.assign(this, { name, age });
      }
      static newInstance(name, age) {
        return new Hello(name, age);
      }
    }
    class HelloFactory {
      newInstance(name, age) {
        return new Hello(name, age);
      }
    }
    const signature = { parameters: [{ type: String }, { type: Number }] };
    describeClass(Hello, {
      constructors: [{}, signature],
      staticMethods: { newInstance: signature },
    });
    describeClass(HelloFactory, { methods: { newInstance: signature } });
    const args = '<constructor-arg index="0" value="小明"/><constructor-arg index="1" value="3"/>';
    const context = await start(
      `<bean id="empty" class="Hello"/>
       <bean id="built" class="Hello">${args}</bean>
       <bean id="static" class="Hello" factory-method="newInstance">${args}</bean>
       <bean id="factory" class="HelloFactory"/>
       <bean id="made" factory-bean="factory" factory-method="newInstance">${args}</bean>`,
      { classes: { Hello, HelloFactory } },
    );
    const all = () => ['empty', 'built', 'static', 'made'].map((name) => context.getBean(name));
    const first = all();
    expect(first).toEqual([new Hello(), ...Array(3).fill(new Hello('小明', 3))]);
    await context.refresh();
    expect(all()).toEqual(first);
    expect(all().filter((bean) => first.includes(bean))).toEqual([]);
  });

  it('has a factory only while it is active, and reads its files anew at each refresh', async () => {
    const box = (count) => beans(`<bean id="a" class="Box" p:count="${count}"/>`);
    const path = folderWith({ 'beans.xml': box(1) });
    const context = new XmlApplicationContext(path('beans.xml'), { classes: { Box } });
    const inactive = expect.objectContaining({ code: 'CONTEXT_NOT_ACTIVE' });
    expect(() => context.beanFactory).toThrow(inactive);
    await context.refresh();
    expect(context.beanFactory.getBean('a').count).toBe(1);

    writeFileSync(path('beans.xml'), '<beans>');
    await expect(context.refresh()).rejects.toMatchObject({ code: 'XML_MALFORMED' });
    expect(() => context.getBean('a')).toThrow(inactive);

    writeFileSync(path('beans.xml'), box(2));
    await context.refresh();
    expect(context.getBean('a').count).toBe(2);
    await context.close();
    expect(() => context.beanFactory).toThrow(inactive);
  });

  it('takes patterns, classpath: names and placeholders, and beans from code', async () => {
    const path = folderWith({
      'prod.xml': beans('<bean id="a" class="Box" p:value-ref="given"/>'),
      'parts/b.xml': beans('<bean id="b" class="Box"/>'),
    });
    const context = new XmlApplicationContext(
      ['classpath:${stage}.xml', 'classpath*:parts/*.xml'],
      {
        classes: { Box },
        environment: new Environment({ properties: { stage: 'prod' } }),
        resourceRoots: [path()],
      },
    );
    context.registerSingleton('given', 7);
    await context.refresh();
    expect(context.getBeanNamesForType(Box)).toEqual(['a', 'b']);
    expect(context.getBean('a').value).toBe(7);
    await context.close();
  });

  it("passes on the reader's options", async () => {
    const heard = [];
    const context = await start('<box xmlns="urn:shop" id="a"/>', {
      namespaces: [{ namespace: 'urn:shop', elements: { box: () => ({ class: Box }) } }],
      listeners: [{ componentRegistered: ({ beanNames }) => heard.push(...beanNames) }],
    });
    expect([context.getBean('a'), heard]).toEqual([new Box(), ['a']]);
    await expect(start('', { limits: { maxBytes: 1 } })).rejects.toThrow('limits.maxBytes');
  });

  it('refuses options in the place of locations', () => {
    expect(() => new XmlApplicationContext({ classes: {} })).toThrow(
      'first argument is a location',
    );
  });

  it.each(['load-time-weaver', 'spring-configured', 'mbean-export', 'mbean-server'])(
    'refuses context:%s',
    async (name) => {
      await expect(start(`<context:${name}/>`)).rejects.toThrow(
        /only on the JVM[^]*beans\.xml:2:1/,
      );
    },
  );
});
