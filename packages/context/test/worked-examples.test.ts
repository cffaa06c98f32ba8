import { Advisor, annotatedWith, isAopProxy, AutoProxyCreator, ProxyFactory } from '@vernal/aop';
import {
  all,
  ApplicationContext,
  Autowired,
  Bean,
  BeanCreationError,
  BeanCurrentlyInCreationError,
  BeanFactory,
  Configuration,
  createAnnotation,
  describeClass,
  Environment,
  ref,
  token,
  value,
} from '@vernal/context';
import { describe, expect, it, onTestFinished } from 'vitest';
import { plainArgs, rejectionOf, signature } from '../../beans/test/support.js';
import { start as startXml } from './xml/support.js';

async function start(definitions, prepare = () => {}) {
  const context = new ApplicationContext({ environment: new Environment({ properties: {} }) });
  onTestFinished(() => context.close());
  for (const [name, definition] of Object.entries(definitions))
    context.registerBeanDefinition(name, definition);
  prepare(context);
  await context.refresh();
  return context;
}

class Test {
  constructor(next) {
    this.next = next;
  }
}

describe('names and types', () => {
  it('follow aliases from A to B to C, and collect every bean of a type', async () => {
    const context = await start(
      {
        C: { class: Test },
        D: { class: Test },
        tests: { inject: [all(Test)], factory: (tests) => tests },
      },
      (it) => (it.registerAlias('B', 'A'), it.registerAlias('C', 'B')),
    );
    const [first, second, ...others] = context.getBean('tests');
    expect(context.getBean('A')).toBe(context.getBean('C'));
    expect(first).toBe(context.getBean('C'));
    expect(second).toBe(context.getBean('D'));
    expect(others).toEqual([]);
  });

  it('match what a class provides and extends, but not what extends it', async () => {
    const I = token('I');
    const A = describeClass(class A {}, { provides: [I] });
    class B extends A {}
    const context = await start({ a: { class: A }, b: { class: B } });
    expect([I, A, B].map((key) => context.getBeanNamesForType(key))).toEqual([
      ['a', 'b'],
      ['a', 'b'],
      ['b'],
    ]);
    expect(context.beanFactory.isTypeMatch('a', B)).toBe(false);
  });
});

describe('cycles', () => {
  const ring = (link) => ({
    testA: { class: Test, ...link(ref('testB')) },
    testB: { class: Test, ...link(ref('testC')) },
    testC: { class: Test, ...link(ref('testA')) },
  });

  it('of three constructors fail with the whole ring as the path', async () => {
    const starting = start(ring((value) => ({ constructorArgs: [{ index: 0, value }] })));
    const error = await rejectionOf(starting, BeanCurrentlyInCreationError);
    expect(error.path).toEqual(['testA', 'testB', 'testC', 'testA']);
  });

  it('of three properties resolve', async () => {
    const a = (await start(ring((next) => ({ properties: { next } })))).getBean('testA');
    expect(new Set([a, a.next, a.next.next]).size).toBe(3);
    expect(a.next.next.next).toBe(a);
  });

  it('of two autowired services construct the first first, and finish the second first', async () => {
    const log = [];
    class Service {
      constructor() {
        log.push(`construct ${this.name()}`);
      }
      name() {
        return this.constructor.name.replace('Service', '');
      }
      afterPropertiesSet() {
        log.push(`finish ${this.name()}`);
      }
    }
    class PersonService extends Service {
      @Autowired(() => UserService) other;
    }
    class UserService extends Service {
      @Autowired(() => PersonService) other;
    }
    const context = await start({}, (it) => it.register(PersonService, UserService));
    expect(log).toEqual(['construct Person', 'construct User', 'finish User', 'finish Person']);
    expect(context.getBean(PersonService).other.name()).toBe('User');
    expect(context.getBean(UserService).other.name()).toBe('Person');
  });
});

describe('values', () => {
  it('in XML are converted for the properties that they name, and leave the others', async () => {
    class User {
      id = 0;
      username = '';
      age = 0;
    }
    const context = await startXml(
      `<bean id="user" class="User">
         <property name="id" value="12"/><property name="username" value="username"/>
       </bean>
       <alias name="user" alias="user1"/>`,
      { classes: { User } },
    );
    expect(context.getBean('user1')).toBe(context.getBean('user', User));
    expect({ ...context.getBean('user') }).toEqual({ id: 12, username: 'username', age: 0 });
  });

  it("are converted for a declared constructor, and fall back on a placeholder's default", async () => {
    const Point = describeClass(class Point extends Array {}, {
      constructors: [signature({ x: Number, y: Number })],
    });
    const context = await start({
      point: { class: Point, constructorArgs: plainArgs('1', '1') },
      app: { class: Test, inject: [value('${spring.application.name:hrds-qa}')] },
    });
    expect([...context.getBean('point')]).toEqual([1, 1]);
    expect(context.getBean('app').next).toBe('hrds-qa');
  });

  it('give way to what the init method sets', async () => {
    class Person {
      age = 0;
      init() {
        Object.assign(this, { name: 'abc', age: 10 });
      }
    }
    const context = await start({
      person: { class: Person, properties: { age: 30 }, initMethod: 'init' },
    });
    expect({ ...context.getBean(Person) }).toEqual({ name: 'abc', age: 10 });
  });
});

describe('a FactoryBean', () => {
  class User {
    name = '';
    age = 0;
    job = '';
    money = 0;
    sex = 0;
  }
  class UserFactory {
    user = '';
    getObject() {
      const [name, age, job, money, sex] = this.user.split(';');
      return Object.assign(new User(), { name, age: +age, job, money: +money, sex: +sex });
    }
    getObjectType() {
      return User;
    }
  }

  it('that is no singleton gives a new product each time, and itself for &', async () => {
    class FreshUsers extends UserFactory {
      getObject = () => Object.assign(new User(), { userName: 'aa', email: 'bb' });
      isSingleton = () => false;
    }
    const context = await start({ user: { class: FreshUsers } }, (it) =>
      it.registerAlias('user', 'alias'),
    );
    expect(context.getBean('user', User)).toMatchObject({ userName: 'aa', email: 'bb' });
    expect(context.getBean('user')).not.toBe(context.getBean('user'));
    expect(context.getBean('&user')).toBeInstanceOf(FreshUsers);
    expect(context.getBean('&alias')).toBe(context.getBean('&user'));
  });

  it('builds from one text what five XML properties do', async () => {
    const context = await startXml(
      `<bean id="user" class="User" p:name="zhangsan" p:age="20" p:job="java" p:money="10000" p:sex="1"/>
       <bean id="userFactory" class="UserFactory" p:user="zhangsan;20;java;10000;1"/>`,
      { classes: { User, UserFactory } },
    );
    expect(context.getBean('userFactory')).toStrictEqual(context.getBean('user'));
    expect(context.getBean('&userFactory').user).toBe('zhangsan;20;java;10000;1');
  });

  it('that depends on the service which autowires its product is constructed once, to match types', async () => {
    const log = [];
    class OrderService {
      @Autowired(User) user;
      constructor() {
        log.push('service');
      }
    }
    class NeedyFactory extends UserFactory {
      constructor() {
        super();
        log.push(
          `factory, while the service is in creation: ${factory.isCurrentlyInCreation('orderService')}`,
        );
      }
    }
    const context = new ApplicationContext();
    onTestFinished(() => context.close());
    const factory = context.beanFactory;
    context.registerBean(OrderService);
    context.registerBean(NeedyFactory, {
      name: 'users',
      properties: { service: ref('orderService') },
    });
    await context.refresh();
    expect(log).toEqual(['service', 'factory, while the service is in creation: true']);
    expect(context.getBean(OrderService).user).toBe(context.getBean('users'));
    expect(context.getBean('&users').service).toBe(context.getBean(OrderService));
  });

  it('has an unnamed bean that refers to its product among its dependents', async () => {
    class SystemUserBean {
      user = null;
    }
    const context = await startXml(
      '<bean id="users" class="UserFactory"/><bean class="SystemUserBean" p:user-ref="users"/>',
      { classes: { SystemUserBean, UserFactory } },
    );
    expect(context.getBean(SystemUserBean).user).toBe(context.getBean('users'));
    expect(context.beanFactory.getDependentBeans('users')).toEqual(['SystemUserBean#0']);
  });
});

describe('ways to build a bean', () => {
  class Hello {
    constructor(name, age) {
      Object.assign(this, { name, age });
    }
  }

  it('are a constructor, a static method and a factory bean, in a context that refreshes again', async () => {
    const pair = signature({ name: String, age: Number });
    describeClass(Hello, { constructors: [signature(), pair] });
    const methods = {
      newInstance: (...args) => new Hello(...args),
      createPeople: () => new Hello('我就是我', 18),
    };
    const Maker = Object.assign(class Maker {}, methods);
    Object.assign(Maker.prototype, methods);
    describeClass(Maker, { methods: { newInstance: pair }, staticMethods: { newInstance: pair } });
    const args = '<constructor-arg index="0" value="小明"/><constructor-arg index="1" value="3"/>';
    const context = await startXml(
      `<bean id="plain" class="Hello"/>
       <bean id="maker" class="Maker"/>
       <bean id="built" class="Hello">${args}</bean>
       <bean id="static" class="Maker" factory-method="newInstance">${args}</bean>
       <bean id="instance" factory-bean="maker" factory-method="newInstance">${args}</bean>
       <bean id="staticPeople" class="Maker" factory-method="createPeople"/>
       <bean id="instancePeople" factory-bean="maker" factory-method="createPeople"/>`,
      { classes: { Hello, Maker } },
    );
    const plain = context.getBean('plain');
    expect(plain).toStrictEqual(new Hello());
    for (const name of ['built', 'static', 'instance'])
      expect(context.getBean(name)).toStrictEqual(new Hello('小明', 3));
    for (const name of ['staticPeople', 'instancePeople'])
      expect(context.getBean(name)).toStrictEqual(new Hello('我就是我', 18));
    await context.refresh();
    expect(context.getBean('plain')).not.toBe(plain);
    await context.close();
    expect(() => context.getBean('plain')).toThrow(
      expect.objectContaining({ code: 'CONTEXT_NOT_ACTIVE' }),
    );
  });

  it('include a factory, which a factory post-processor can set', async () => {
    class Editor {
      postProcessBeanFactory(factory) {
        factory.updateBeanDefinition('a', (it) => ({ ...it, factory: () => new Test('supplied') }));
      }
    }
    const context = await start({
      dog: { class: Test, factory: () => new Test('woof') },
      a: { class: Test },
      editor: { class: Editor },
    });
    expect([context.getBean('dog').next, context.getBean('a').next]).toEqual(['woof', 'supplied']);
  });

  it('include a @Bean method, which names its bean, and is autowired and strict', async () => {
    class Client {}
    @Configuration()
    class Config {
      @Bean(Test) a(client) {
        return new Test(client);
      }
    }
    describeClass(Config, { methods: { a: signature({ client: Client }) } });
    const context = await start({ client: { class: Client } }, (it) => it.register(Config));
    expect(context.getBean('a', Test).next).toBe(context.getBean(Client));

    describeClass(Config, {
      methods: { a: [signature({ client: Client }), signature({ hello: Date })] },
    });
    const ambiguous = start({ client: { class: Client }, date: { class: Date } }, (it) =>
      it.register(Config),
    );
    await rejectionOf(ambiguous, BeanCreationError);
  });
});

describe('proxies', () => {
  const around = (log) => ({
    invoke(call) {
      log.push('before');
      const result = call.proceed();
      log.push('after');
      return result;
    },
  });

  it('can be made by a before-instantiation hook', async () => {
    const log = [];
    class Student {
      study() {
        log.push('study');
      }
    }
    const postProcessBeforeInstantiation = (type) =>
      type === Student
        ? new ProxyFactory(new Student()).addAdvisor({ advice: around(log) }).getProxy()
        : null;
    const context = await start({ student: { class: Student } }, (it) =>
      it.addBeanPostProcessor({ postProcessBeforeInstantiation }),
    );
    context.getBean(Student).study();
    expect(log).toEqual(['before', 'study', 'after']);
  });

  it('are made by an infrastructure advisor, for services with a transactional method', () => {
    const log = [];
    const Transactional = createAnnotation('Transactional');
    class Plain {
      audit() {
        log.push('audit');
      }
    }
    class Orders extends Plain {
      @Transactional() place() {
        log.push('place');
      }
    }
    const factory = new BeanFactory();
    const customize = (advised, name) =>
      name === 'limited' && advised.configure({ methods: ['place'] });
    factory.addBeanPostProcessor(
      new AutoProxyCreator(factory, { infrastructureOnly: true, customize }),
    );
    factory.registerBean(Advisor, {
      role: 'infrastructure',
      factory: () => new Advisor({ pointcut: annotatedWith(Transactional), advice: around(log) }),
    });
    for (const name of ['whole', 'limited']) factory.registerBean(Orders, { name });
    factory.registerBean(Plain);
    const [whole, limited, plain] = ['whole', 'limited', 'plain'].map((name) =>
      factory.getBean(name),
    );
    expect([whole, limited, plain].map(isAopProxy)).toEqual([true, true, false]);
    expect(whole).toBeInstanceOf(Orders);
    whole.place();
    whole.audit();
    limited.place();
    expect(log).toEqual(['before', 'place', 'after', 'audit', 'before', 'place', 'after']);
    expect(limited.audit).toBeUndefined();
  });
});
