import { ApplicationContext } from '@vernal/context';
import { expect, it } from 'vitest';

class Session {}

async function openScope() {
  const context = new ApplicationContext();
  context.registerBean(Session, { scope: 'request' });
  await context.refresh();
  const scope = context.createScope('request');
  return { scope, session: scope.getBean(Session), find: () => context.getBean(Session) };
}

it('finds the scope of each context when two are entered in turn', async () => {
  const [a, b, other] = [await openScope(), await openScope(), await openScope()];
  a.scope.run(() =>
    b.scope.run(() =>
      a.scope.run(() => {
        expect(a.find()).toBe(a.session);
        expect(b.find()).toBe(b.session);
        expect(other.find).toThrow('no such scope is active');
      }),
    ),
  );
  await b.scope.close();
  expect(a.scope.run(() => a.scope.run(a.find))).toBe(a.session);
});

it('does not find a scope that was around an earlier run', async () => {
  const [a, b] = [await openScope(), await openScope()];
  expect(b.scope.run(() => a.scope.run(b.find))).toBe(b.session);
  expect(() => a.scope.run(b.find)).toThrow('no such scope is active');
});
