import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { BeanFactory } from '@vernal/beans';
import { XmlBeanDefinitionReader } from '@vernal/beans/xml';
import { onTestFinished } from 'vitest';

export const SCHEMAS = 'http://www.springframework.org/schema';

const PREFIXES = ['p', 'c', 'util', 'context', 'aop'].map((it) => `xmlns:${it}="${SCHEMAS}/${it}"`);

/** A document whose body starts on line 2. */
export const beans = (body, attributes = '') =>
  `<beans xmlns="${SCHEMAS}/beans" ${PREFIXES.join(' ')} ${attributes}>\n${body}\n</beans>`;

export class Box {
  value = undefined;
  other = undefined;
  count = 0;

  constructor(...args) {
    this.args = args;
  }
}

export function setUp({ classes, overriding, ...options } = {}) {
  const factory = new BeanFactory({
    classes: { Box, ...classes },
    allowBeanDefinitionOverriding: overriding,
  });
  return { factory, reader: new XmlBeanDefinitionReader(factory, options) };
}

/** A factory with the body loaded. */
export function load(body, { attributes, ...options } = {}) {
  const { factory, reader } = setUp(options);
  reader.loadXml(beans(body, attributes), 'beans.xml');
  return factory;
}

/** What a value element gives. */
export function valueOf(element, { beside = '', ...options } = {}) {
  const box = `<bean id="box" class="Box"><property name="value">${element}</property></bean>`;
  return load(box + beside, options).getBean('box').value;
}

export function faultOf(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('Nothing was thrown.');
}

/** Writes the files into a folder that lasts for this test, and gives a way to name them. */
export function folderWith(files) {
  const folder = mkdtempSync(join(tmpdir(), 'vernal-xml-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return (name = '') => join(folder, name);
}
