import { ApplicationContext } from '@vernal/context';
import { expect, it } from 'vitest';

const neverStoring = (before = () => {}) => ({
  get: (_, create) => (before(), create()),
  remove() {},
  registerDestructionCallback() {},
});

it("keeps the request's scope while a custom scope looks a bean up", async () => {
  class User {}
  class Tenant {}
  class Report {
    constructor(readonly user: User) {}
  }
  await using context = new ApplicationContext();
  context.registerScope(
    'tenant',
    neverStoring(() => context.getBean(Tenant)),
  );
  context.registerBean(Tenant, { scope: 'prototype' });
  context.registerBean(User, { scope: 'request' });
  context.registerBean(Report, { scope: 'tenant', inject: [User] });
  await context.refresh();
  await context.runInScope('request', async () => {
    for (let count = 0; count < 5; count++) {
      await using scope = context.createScope('request');
      expect(scope.getBean(Report).user).toBe(scope.getBean(User));
    }
  });
});

it('ends the start-up step of a scoped bean that fails once its plan is compiled', async () => {
  let [made, open] = [0, 0];
  class Job {
    constructor() {
      if (++made === 4) throw new Error('fourth');
    }
  }
  await using context = new ApplicationContext();
  context.registerScope('job', neverStoring());
  context.registerBean(Job, { scope: 'job' });
  await context.refresh();
  context.beanFactory.setApplicationStartup({
    start: () => (open++, { tag() {}, end: () => void open-- }),
  });
  for (let count = 0; count < 3; count++) context.getBean(Job);
  expect(() => context.getBean(Job)).toThrow('fourth');
  expect([open, context.beanFactory.isActuallyInCreation('job')]).toEqual([0, false]);
  expect(context.getBean(Job)).toBeInstanceOf(Job);
});

it('finds a cycle through a callback of an async factory after its definition was edited', async () => {
  let isCyclic = false;
  await using context = new ApplicationContext();
  const lookUpLater = () =>
    new Promise((resolve) => setTimeout(() => resolve(context.getBeanAsync('job'))));
  context.beanFactory.registerBeanDefinition('job', {
    scope: 'prototype',
    factory: async () => (isCyclic ? lookUpLater() : {}),
  });
  await context.refresh();
  await context.getBeanAsync('job');
  context.beanFactory.updateBeanDefinition('job', (it) => ({ ...it, description: 'edited' }));
  isCyclic = true;
  await expect(context.getBeanAsync('job')).rejects.toMatchObject({ code: 'CIRCULAR_DEPENDENCY' });
});
