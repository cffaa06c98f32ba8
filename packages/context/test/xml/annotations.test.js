import { Bean, Configuration, Controller, Service } from '@vernal/context';
import { describeClass } from '@vernal/core';
import { describe, expect, it } from 'vitest';
import { Box, start } from './support.js';

const marked = (type, annotation) => describeClass(type, { annotations: [annotation] });

describe('context:annotation-config', () => {
  it('turns on the autowiring of a sole constructor', async () => {
    class Shelf extends Array {}
    describeClass(Shelf, { constructors: [{ parameters: [{ type: Box }] }] });
    const body = '<bean id="box" class="Box"/><bean id="shelf" class="Shelf"/>';
    const options = { classes: { Shelf } };
    await expect(start(body, options)).rejects.toMatchObject({ beanName: 'shelf' });
    const context = await start(`${body}<context:annotation-config/>`, options);
    expect(context.getBean('shelf')[0]).toBe(context.getBean('box'));
  });

  function configuration(options) {
    class Setup {
      size = 0;
      crate() {
        return new Box(this.size);
      }
    }
    describeClass(Setup, { methods: { crate: { annotations: [Bean(Box)] } } });
    return { classes: { Setup: marked(Setup, Configuration(options)) } };
  }
  const body = '<context:annotation-config/><bean id="config" class="Setup" p:size="3"/>';

  it('defines the beans of a configuration that is declared as a <bean>', async () => {
    const context = await start(body, configuration());
    expect([context.getBean('crate').args, context.getBean('config').size]).toEqual([[3], 3]);
  });

  it('refuses to drop the wiring of a conditional configuration', async () => {
    await expect(start(body, configuration({ profile: 'dev' }))).rejects.toThrow(
      'cannot configure it',
    );
  });
});

describe('context:component-scan', () => {
  class Plain {}
  const classes = {
    'shop.Orders': marked(class Orders extends Box {}, Service()),
    'shop.web.Pages': marked(class Pages {}, Controller()),
    'shop.Plain': Plain,
    'shopping.Other': marked(class Other {}, Service()),
  };
  const found = (context, ...names) => names.filter((name) => context.containsBean(name));
  const filter = (kind, type, expression) =>
    `<context:${kind}-filter type="${type}" expression="${expression}"/>`;
  const CONTROLLER = 'org.springframework.stereotype.Controller';

  it.each([
    ['', '', ['orders', 'pages']],
    ['', filter('exclude', 'annotation', CONTROLLER), ['orders']],
    ['use-default-filters="false"', filter('include', 'annotation', CONTROLLER), ['pages']],
    ['', filter('include', 'regex', '.*\\.Pla.n'), ['orders', 'pages', 'plain']],
    ['', filter('exclude', 'assignable', 'Box'), ['pages']],
  ])(
    'finds the mapped classes of a package with [%s] %s',
    async (attributes, filters, expected) => {
      const body = `<context:component-scan base-package="shop" ${attributes}>${filters}</context:component-scan>`;
      const context = await start(body, { classes });
      expect(found(context, 'orders', 'pages', 'plain', 'other')).toEqual(expected);
    },
  );

  it("lets a <bean> take a component's place", async () => {
    const body =
      '<context:component-scan base-package="shop"/><bean id="orders" class="shop.Orders" p:count="2"/>';
    expect((await start(body, { classes })).getBean(classes['shop.Orders']).count).toBe(2);
  });

  it.each(['app.parts', './app', 'app/**/*.{js,mjs}', './app/parts/a.mjs; app/parts/b.mjs'])(
    'imports the modules under %s, beside the file',
    async (base) => {
      const files = {
        'app/parts/a.mjs': 'export class First {}',
        'app/parts/b.mjs': 'export class Second {}\nexport const helper = () => {};',
        'outside.mjs': 'export class Third {}',
      };
      const body = `<context:component-scan base-package="${base}">${filter('include', 'regex', '.*')}</context:component-scan>`;
      const context = await start(body, { files });
      expect(found(context, 'first', 'second', 'third', 'helper')).toEqual(['first', 'second']);
    },
  );

  it.each([
    ['base-package="absent"/>', 'No module matches'],
    ['base-package="shop" name-generator="Names"/>', 'not supported'],
    [
      `base-package="shop">${filter('include', 'aspectj', '*')}</context:component-scan>`,
      'must be annotation',
    ],
  ])('refuses %s at its place', async (rest, message) => {
    const fault = await start(`<context:component-scan ${rest}`, { classes }).catch((it) => it);
    expect(fault.message).toContain(message);
    expect(fault.source.line).toBe(2);
  });
});

describe('the defaults around a component scan', () => {
  it('reach the components, conditional ones too, and yield to what they say', async () => {
    const trace = [];
    const component = (name, options) =>
      marked(
        class {
          open() {
            trace.push(name);
          }
          own() {
            trace.push(`${name} own`);
          }
        },
        Service({ name, ...options }),
      );
    const context = await start(
      `<beans default-lazy-init="true" default-init-method="open" default-destroy-method="absent">
        <context:component-scan base-package="shop"/>
      </beans>`,
      {
        classes: {
          'shop.Plain': component('plain'),
          'shop.Local': component('local', { profile: '!cloud' }),
          'shop.Eager': component('eager', { lazy: false, initMethod: 'own' }),
        },
      },
    );
    expect(trace).toEqual(['eager own']);
    for (const name of ['plain', 'local']) context.getBean(name);
    expect(trace).toEqual(['eager own', 'plain', 'local']);
  });
});
