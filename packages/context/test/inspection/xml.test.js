import { describeClass } from '@vernal/context';
import { expect, test } from 'vitest';
import { rejectionOf } from '../support/context.js';
import { newXmlContext, Plain, summaryOf, Unbuildable } from './support.js';

class Pool {
  query() {}
}
describeClass(Pool, { properties: { url: String, size: Number, ports: [Number] } });
const classes = { Pool, Plain, Unbuildable };

test('a fault has its file and line', async () => {
  const context = newXmlContext(
    '<bean id="pool" class="Pool">\n<property name="url" ref="nothing"/></bean>',
    { classes },
  );
  const problems = await context.validate();
  const { message, source } = await rejectionOf(context.refresh());
  expect(problems).toMatchObject([{ code: 'NO_SUCH_BEAN', message, source }]);
  expect(message).toMatch(/beans\.xml:\d+/);
});

test('a file that cannot be read is a problem, and leaves no beans to describe', async () => {
  const context = newXmlContext('<bean id="pool"', { classes });
  expect(await context.validate()).toMatchObject([{ severity: 'error', path: [] }]);
  expect(context.describe().beans).toEqual([]);
});

test('the configurers run, and each unresolved placeholder is reported once', async () => {
  const context = newXmlContext(
    `<bean id="a" class="Pool"><property name="url" value="\${one}"/><property name="size" value="\${two}"/></bean>
     <bean id="b" class="Pool" scope="\${scope}"><property name="url" value="\${url}"/></bean>
     <bean id="c" class="Pool"><property name="url" value="\${one}"/></bean>
     <util:properties id="defaults"><prop key="scope">prototype</prop></util:properties>
     <context:property-placeholder location="db.properties" properties-ref="defaults"/>`,
    { classes, files: { 'db.properties': 'url=postgres://db' } },
  );
  expect((await summaryOf(context)).sort()).toEqual([
    'error PLACEHOLDER_UNRESOLVED a',
    'error PLACEHOLDER_UNRESOLVED a',
    'error PLACEHOLDER_UNRESOLVED c',
  ]);
  expect(context.describe().beans.find(({ name }) => name === 'b').scope).toBe('prototype');
});

test("a configurer that needs one of the application's beans is not run", async () => {
  const context = newXmlContext(
    `<context:property-placeholder properties-ref="vault"/>
     <bean id="vault" class="Unbuildable"/>
     <bean id="pool" class="Pool"><property name="url" value="\${url}"/></bean>`,
    { classes },
  );
  expect(await context.validate()).toMatchObject([
    { severity: 'warning', code: 'PLACEHOLDER_UNRESOLVED', beanName: 'pool' },
    { severity: 'warning', code: 'NOT_CHECKED' },
  ]);
});

test('a misspelt property is an error, and one that may be a field is a warning', async () => {
  const context = newXmlContext(
    `<bean id="misspelt" class="Pool"><property name="szie" value="1"/></bean>
     <bean id="unseen" class="Plain"><property name="colour" value="red"/></bean>`,
    { classes },
  );
  const problems = await context.validate();
  const { message } = await rejectionOf(context.refresh());
  expect(problems).toMatchObject([
    { severity: 'error', code: 'INVALID_PROPERTY', message },
    { severity: 'warning', code: 'NOT_CHECKED', beanName: 'unseen' },
  ]);
});

test("a list's elements are converted", async () => {
  const list = '<list><value>80</value><value>http</value></list>';
  const body = `<bean id="pool" class="Pool"><property name="ports">${list}</property></bean>`;
  const context = newXmlContext(body, { classes });
  const problems = await context.validate();
  const { message } = await rejectionOf(context.refresh());
  expect(problems).toMatchObject([{ code: 'TYPE_MISMATCH', message }]);
});

test('classes are imported, also where a placeholder names them', async () => {
  const context = newXmlContext(
    `<bean id="a" class="./shop.js#Orders"/><bean id="b" class="./\${module}.js#Billing"/>
     <bean id="c" class="./shop.js#Nothing"/>`,
    {
      properties: { module: 'billing' },
      files: { 'shop.js': 'export class Orders {}', 'billing.js': 'export class Billing {}' },
    },
  );
  expect(await summaryOf(context)).toEqual(['error CLASS_NOT_FOUND c']);
  expect(context.describe().beans.slice(0, 2)).toMatchObject([
    { type: 'Orders' },
    { type: 'Billing' },
  ]);
});

const advising = (pointcut) => `
  <bean id="pool" class="Pool"/><bean id="audit" class="Pool"/>
  <aop:config><aop:aspect ref="audit">
    <aop:before method="query" pointcut="${pointcut}"/>
  </aop:aspect></aop:config>`;

test('a malformed pointcut is an error, and one that matches nothing is a warning', async () => {
  const validate = (pointcut) => newXmlContext(advising(pointcut), { classes }).validate();
  expect(await validate('execution(* query(..))')).toEqual([]);
  expect(await validate('execution(* query(')).toMatchObject([{ severity: 'error' }]);
  expect(await validate('execution(* gone(..))')).toMatchObject([
    { severity: 'warning', code: 'POINTCUT_MATCHES_NOTHING' },
  ]);
});

test('describe() needs the files to have been read, and read again after a change', async () => {
  const context = newXmlContext('<bean id="pool" class="Pool"/>', { classes });
  const refusal = expect.objectContaining({ code: 'DEFINITIONS_NOT_LOADED' });
  expect(() => context.describe()).toThrow(refusal);
  await context.validate();
  expect(context.describe().beans[0]).toMatchObject({
    name: 'pool',
    source: { line: expect.any(Number) },
  });
  context.registerBean(Plain);
  expect(() => context.describe()).toThrow(refusal);
  await context.refresh();
  expect(context.describe().refreshed).toBe(true);
  await context.close();
  expect(await context.validate()).toEqual([]);
});
