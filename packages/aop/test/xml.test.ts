import { AutoProxyCreator, getAdvised, isAopProxy } from '@vernal/aop';
import { aopNamespace } from '@vernal/aop/xml';
import { BeanFactory } from '@vernal/beans';
import { XmlBeanDefinitionReader } from '@vernal/beans/xml';
import { describeClass } from '@vernal/core';
import { beforeEach, describe, expect, it } from 'vitest';
import { inspectAop } from './support.js';

let trace;

class Orders {
  place(error) {
    if (error) throw error;
    return 'placed';
  }
}
class Audit {
  constructor() {
    trace.push('new');
  }
  note(call) {
    trace.push(call.method.name);
  }
  alone(value) {
    trace.push(value);
  }
  both(call, value) {
    trace.push(`${call.method.name} ${value}`);
  }
  range(error) {
    trace.push(error.message);
  }
}
describeClass(Audit, { methods: { range: { parameters: [{ name: 'error', type: RangeError }] } } });
class First extends Audit {
  getOrder() {
    return -1;
  }
  note() {
    trace.push('first');
  }
}
class Shout {
  invoke(call) {
    return call.proceed().toUpperCase();
  }
}

const BEANS = '<bean id="orders" class="Orders"/><bean id="audit" class="Audit"/>';
const PLACE = 'pointcut="execution(* place(..))"';
const aspect = (body) =>
  `${BEANS}<aop:config><aop:aspect ref="audit">${body}</aop:aspect></aop:config>`;

function load(body, listeners = []) {
  const factory = new BeanFactory({ classes: { Orders, Audit, First, Shout } });
  new XmlBeanDefinitionReader(factory, { namespaces: [aopNamespace], listeners }).loadXml(
    `<beans xmlns="http://www.springframework.org/schema/beans" xmlns:aop="${aopNamespace.namespace}">\n${body}</beans>`,
    'beans.xml',
  );
  return factory;
}

function ordersOf(factory) {
  factory.addBeanPostProcessor(factory.getBean(AutoProxyCreator));
  return factory.getBean('orders');
}

beforeEach(() => {
  trace = [];
});

describe('the aop namespace', () => {
  it('registers one creator with the settings of every element, and tells the listeners', () => {
    const components = [];
    const factory = load(
      `<aop:aspectj-autoproxy expose-proxy="true"/><aop:aspectj-autoproxy proxy-target-class="true"/>` +
        aspect(`<aop:before method="note" ${PLACE}/>`),
      [{ componentRegistered: (component) => components.push(component) }],
    );
    const beanNames = factory.getBeanNamesForType(AutoProxyCreator);
    expect(beanNames).toHaveLength(1);
    expect(components.filter(({ name }) => name === 'aop:aspectj-autoproxy')).toMatchObject([
      { beanNames },
      { beanNames },
    ]);
    expect(getAdvised(ordersOf(factory)).settings).toEqual({
      exposeProxy: true,
      proxyTargetClass: true,
    });
  });

  it('builds an aspect at its first advice, and binds the result', () => {
    const orders = ordersOf(
      load(
        aspect(`
      <aop:after-returning method="alone" returning="value" pointcut-ref="placing"/>
      <aop:after-returning method="both" returning="value" arg-names="call, value" pointcut-ref="placing"/>
      <aop:pointcut id="placing" expression="execution(* place(..))"/>`),
      ),
    );
    expect(trace).toEqual([]);
    orders.place();
    expect(trace).toEqual(['new', 'placed', 'place placed']);
  });

  it('narrows after-throwing advice to the declared class of its parameter', () => {
    const orders = ordersOf(
      load(aspect(`<aop:after-throwing method="range" throwing="error" ${PLACE}/>`)),
    );
    expect(() => orders.place(new TypeError('type'))).toThrow('type');
    expect(() => orders.place(new RangeError('range'))).toThrow('range');
    expect(trace).toEqual(['new', 'range']);
  });

  it('asks an aspect for its order, and never proxies it', () => {
    const note = '<aop:before method="note" pointcut="execution(* *(..))"/>';
    const factory = load(`${aspect(note)}<bean id="first" class="First"/>
      <aop:config><aop:aspect ref="first">${note}</aop:aspect></aop:config>`);
    ordersOf(factory).place();
    expect([trace, isAopProxy(factory.getBean('audit'))]).toEqual([
      ['new', 'first', 'new', 'place'],
      false,
    ]);
  });

  it('keeps the order of declaration where the rules of precedence contradict each other', () => {
    const factory = load(
      aspect(
        ['before', 'after', 'around']
          .map((kind) => `<aop:${kind} method="note" ${PLACE}/>`)
          .join(''),
      ),
    );
    const [{ advice }] = inspectAop(factory).adviceOf('orders');
    expect(advice.map(({ kind }) => kind)).toEqual(['before', 'after', 'around']);
  });

  it('reads an advisor, with placeholders', () => {
    const factory = load(`${BEANS}<bean id="shout" class="Shout"/>
      <aop:config><aop:advisor id="loud" advice-ref="shout" pointcut="bean(\${bean})" order="\${order}"/></aop:config>`);
    factory.addEmbeddedValueResolver((text) =>
      text.replace('${bean}', 'orders').replace('${order}', '3'),
    );
    expect(inspectAop(factory).problems()).toEqual([]);
    expect([ordersOf(factory).place(), factory.getBean('loud').getOrder()]).toEqual(['PLACED', 3]);
  });

  it.each(['default-impl="Audit"', 'delegate-ref="audit"'])(
    'introduces methods by %s',
    (source) => {
      const factory = load(
        aspect(
          `<aop:declare-parents types-matching="Ord*+" implement-interface="Audit" ${source}/>`,
        ),
      );
      ordersOf(factory).alone('hello');
      expect(trace).toEqual(['new', 'hello']);
      expect(isAopProxy(factory.getBean('audit'))).toBe(false);
    },
  );

  it('makes a scoped proxy', () => {
    const audit = load(
      '<bean id="audit" class="Audit" scope="prototype"><aop:scoped-proxy/></bean>',
    ).getBean('audit');
    audit.alone(1);
    audit.alone(2);
    expect(trace).toEqual(['new', 1, 'new', 2]);
  });

  it.each([
    ['<aop:before method="note"/>', /either 'pointcut' or 'pointcut-ref'/],
    [`<aop:before method="note" returning="x" ${PLACE}/>`, /no attribute 'returning'/],
    ['<aop:declare-parents types-matching="*"/>', /either 'default-impl' or 'delegate-ref'/],
  ])('refuses %s as it is read', (body, message) => {
    expect(() => load(aspect(body))).toThrow(message);
  });

  it.each([
    ['<aop:before method="note" pointcut="within("/>', /beans\.xml:2.*malformed/],
    [`<aop:before method="nite" ${PLACE}/>`, /beans\.xml:2.*Did you mean 'note'/],
    [`<aop:after-throwing method="range" throwing="e" ${PLACE}/>`, /no parameter 'e'/],
  ])('reports %s both in inspection and in creation', (body, message) => {
    const factory = load(aspect(body));
    expect(inspectAop(factory).problems()).toMatchObject([
      { severity: 'error', message: expect.stringMatching(message) },
    ]);
    expect(() => ordersOf(factory)).toThrow(message);
    expect(trace).toEqual([]);
  });
});
