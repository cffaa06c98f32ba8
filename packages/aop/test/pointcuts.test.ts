import {
  annotatedWith,
  AopConfigError,
  callsWhere,
  createAnnotation,
  methodsOf,
  methodsWhere,
  pointcut,
  ProxyFactory,
} from '@vernal/aop';
import { describeClass, token } from '@vernal/core';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';

const Tx = createAnnotation('Tx');
const PRICED = token('Priced');

class Orders {
  place(_item) {}
  cancel(_id, _reason) {}
  total() {}
}
describeClass(Orders, {
  name: 'shop.Orders',
  provides: [PRICED],
  methods: { place: { annotations: [Tx()] } },
});
class RushOrders extends Orders {
  place(_item) {}
}

function advised(given, { target = new Orders(), args = [], ...options } = {}) {
  const seen = [];
  const proxy = new ProxyFactory(target, options)
    .addAdvisor({ pointcut: given, advice: { before: (call) => seen.push(call.method.name) } })
    .getProxy();
  for (const name of ['place', 'cancel', 'total']) proxy[name]?.(...args);
  return seen.join(' ');
}

describe('pointcut text', () => {
  it('names a class by the classes option, else its description, else its own name', () => {
    expect(advised('within(x.Y)', { classes: { 'x.Y': Orders } })).toBe('place cancel total');
    expect(advised('within(shop.*)')).toBe('place cancel total');
    expect(advised('within(RushOrders)', { target: new RushOrders() })).toBe('place');
  });

  it('takes a provided token for an interface', () => {
    expect(advised('execution(* Priced.total())')).toBe('total');
    expect(advised('target(Priced) && execution(* c*(..))')).toBe('cancel');
  });

  it('finds an annotation by its name or through the classes option', () => {
    expect(advised('@annotation(Tx)')).toBe('place');
    expect(advised('@annotation(a.B)', { classes: { 'a.B': Tx } })).toBe('place');
  });

  it('matches the class of the target with this and @target', () => {
    const Marked = describeClass(class extends Orders {}, { annotations: [Tx()] });
    expect(advised('@target(Tx) && this(shop.Orders)', { target: new Marked() })).toBe(
      'place cancel total',
    );
    expect(advised('@target(Tx)')).toBe('');
  });

  it('tests the arguments of each call with args', () => {
    const text = 'execution(* place(..)) && args(String, .., shop.Orders)';
    expect(advised(text, { args: ['a', 1, new RushOrders()] })).toBe('place');
    expect(advised(text, { args: ['a', null] })).toBe('');
  });

  it('counts declared parameters where the function has defaults', () => {
    class Defaults {
      place(_a = 1, _b = 2) {}
    }
    describeClass(Defaults, { methods: { place: { parameters: [{}, {}] } } });
    expect(advised('execution(* *(*, *))', { target: new Defaults() })).toBe('place');
  });

  it('refers to named pointcuts, typed ones too', () => {
    const named = { tx: annotatedWith(Tx), writes: 'tx() || execution(* cancel(..))' };
    expect(advised(pointcut('!writes()', named))).toBe('total');
  });

  it('refuses named pointcuts that refer to each other', () => {
    expect(() => pointcut('a()', { a: 'b()', b: 'a()' })).toThrow(/refers to itself/);
  });

  it('marks the place of a fault and suggests a near name', () => {
    expect(() => pointcut('bean(a) && exection(* *(..))')).toThrow(
      "Did you mean 'execution'?\n  bean(a) && exection(* *(..))\n             ^",
    );
  });

  it.each([
    'bean(a) AND bean(b)',
    'bean(a',
    'execution(void *(..))',
    'execution(* *(String))',
    'execution(private * *(..))',
    'constructor()',
    `${'('.repeat(5000)}bean(a)`,
  ])('refuses %.30s', (text) => {
    expect(() => pointcut(text)).toThrow(expect.objectContaining({ code: 'INVALID_POINTCUT' }));
  });

  it('gives a pointcut or an AopConfigError for any run of tokens', () => {
    const tokens =
      'execution within bean args @annotation ( ( ) ) * .. . , + ! && || a and not'.split(' ');
    const texts = fc.array(fc.constantFrom(...tokens, ' ')).map((parts) => parts.join(''));
    const property = fc.property(texts, (text) => {
      try {
        return typeof advised(text) === 'string';
      } catch (error) {
        return error instanceof AopConfigError;
      }
    });
    expect(fc.check(property, { seed: 1, numRuns: 1000 }).counterexample).toBeNull();
  });
});

describe('typed pointcuts', () => {
  it('match by class or token, with subclasses and method names', () => {
    expect(advised(methodsOf(Orders, 'place'), { target: new RushOrders() })).toBe('place');
    expect(advised(methodsOf(PRICED))).toBe('place cancel total');
    expect(advised(methodsOf(RushOrders))).toBe('');
  });

  it('match an annotated method, but not an override without the annotation', () => {
    expect(advised(annotatedWith(Tx))).toBe('place');
    expect(advised(annotatedWith(Tx), { target: new RushOrders() })).toBe('');
  });

  it('match every method of an annotated class and of its subclasses', () => {
    const Marked = describeClass(class extends Orders {}, { annotations: [Tx()] });
    expect(advised(annotatedWith(Tx), { target: new (class extends Marked {})() })).toBe(
      'place cancel total',
    );
  });

  it('combine with and, or and not, with text too', () => {
    const takesTwo = methodsWhere(({ arity }) => arity === 2);
    expect(advised(annotatedWith(Tx).or(takesTwo))).toBe('place cancel');
    expect(advised(takesTwo.not().and('execution(* t*())'))).toBe('total');
    expect(advised(methodsOf(RushOrders, 'place').not())).toBe('place cancel total');
  });

  it('combine run-time matchers with static ones', () => {
    const large = callsWhere(([amount]) => amount > 10);
    expect(advised(annotatedWith(Tx).or(large), { args: [1] })).toBe('place');
    expect(advised(annotatedWith(Tx).and(large.not()), { args: [11] })).toBe('');
  });

  it('refuse what is no annotation, key, function or pointcut', () => {
    expect(() => annotatedWith(Tx())).toThrow(/without calling it/);
    expect(() => methodsOf(undefined)).toThrow(/import each other/);
    expect(() => callsWhere('x')).toThrow(/takes a function/);
    expect(() => advised(undefined)).toThrow(/import each other/);
  });
});

describe('args', () => {
  it.each(['args(amount)', 'args(String, int)'])('refuses %s, which could never match', (text) => {
    expect(() => pointcut(text)).toThrow('binds no variables');
  });
});
