import {
  Advisor,
  annotatedWith,
  AutoProxyCreator,
  createAnnotation,
  isAopProxy,
  methodsOf,
  methodsWhere,
  pointcut,
} from '@vernal/aop';
import { BeanFactory, literal } from '@vernal/beans';
import { describe, expect, it, vi } from 'vitest';

const Audited = createAnnotation('Audited');
const Other = createAnnotation('Other');

class Ledger {
  postEntry() {}
}
class Branch extends Ledger {}
class Mailer {
  postLetter = () => {};
}
@Audited()
class Vault {
  open() {}
}
@Other()
class Clock {
  [Symbol.iterator]() {}
}

function factoryWith(options, logger?) {
  const factory = new BeanFactory({ logger });
  factory.addBeanPostProcessor(new AutoProxyCreator(factory));
  factory.registerSingleton('advice', new Advisor({ advice: { before() {} }, ...options }));
  return factory;
}

async function proxiedIn(factory) {
  await factory.preInstantiateSingletons();
  return factory.getBeanDefinitionNames().filter((name) => isAopProxy(factory.getBean(name)));
}

describe('the quick look at each eager singleton', () => {
  it.each([
    ['execution(* post*(..))', ['ledger', 'branch', 'mailer']],
    ['execution(* *Entry(..))', ['ledger', 'branch']],
    ['execution(* p*L*r(..))', ['mailer']],
    ['execution(* Led*.*(..))', ['ledger', 'branch']],
    ['execution(* Clock.*(..))', ['clock']],
    ['execution(* open(..)) || bean(mail*)', ['mailer', 'vault']],
    ['execution(* open(..)) || execution(* Mailer.*(..))', ['mailer', 'vault']],
    ['execution(* post*(..)) && !within(Mailer)', ['ledger', 'branch']],
    ['!execution(* post*(..))', ['vault', 'clock']],
    ['@within(Audited) || @target(Other)', ['vault', 'clock']],
    [annotatedWith(Audited), ['vault']],
    [annotatedWith(Audited).not(), ['ledger', 'branch', 'mailer', 'clock']],
    [methodsOf(Branch), ['branch']],
  ])('loses no match of %s', async (pointcut, expected) => {
    const factory = factoryWith({ pointcut });
    for (const type of [Ledger, Branch, Mailer, Vault, Clock]) factory.registerBean(type);
    expect(await proxiedIn(factory)).toEqual(expected);
  });

  it('asks no test of the application about a bean that the rest of the pointcut rules out', async () => {
    const test = vi.fn(() => true);
    const factory = factoryWith({
      pointcut: methodsWhere(test).and(pointcut('execution(* open())')),
    });
    factory.registerBean(Ledger);
    expect(await proxiedIn(factory)).toEqual([]);
    expect(test).not.toHaveBeenCalled();
  });

  it('waits for a function that a property, an init method or a processor puts in a field', async () => {
    const post = () => {};
    const factory = factoryWith({ pointcut: 'execution(* post(..))' });
    factory.addBeanPostProcessor({
      appliesTo: (_, name) => name === 'processed',
      postProcessBeforeInitialization: (bean) => void (bean.post = post),
    });
    class Blank {
      setUp() {
        this.post = post;
      }
    }
    factory.registerBean(Blank, { name: 'populated', properties: { post: literal(post) } });
    factory.registerBean(Blank, { name: 'initialized', initMethod: 'setUp' });
    factory.registerBean(Blank, { name: 'processed' });
    factory.registerBean(Blank, { name: 'untouched' });
    expect(await proxiedIn(factory)).toEqual(['populated', 'initialized', 'processed']);
  });

  it('warns of a bean that came before its advice, also when no later bean is advised', async () => {
    const logger = { warn: vi.fn(), error: expect.unreachable };
    const factory = factoryWith({ pointcut: 'execution(* nothing())' }, logger);
    factory.registerBean(Vault);
    factory.getBean(Vault);
    const late = new Advisor({ pointcut: 'execution(* open())', advice: { before() {} } });
    factory.registerSingleton('late', late);
    factory.registerBean(Ledger);
    expect(await proxiedIn(factory)).toEqual([]);
    expect(logger.warn.mock.calls).toEqual([
      [expect.stringContaining("'vault' was made too early")],
    ]);
  });
});
