import { BeanFactory, ref } from '@vernal/beans';
import { describeClass } from '@vernal/core';
import { expect, it } from 'vitest';

it("gives a FactoryBean's product only to a parameter of its own type", () => {
  class Pool {}
  class Clock {}
  class Repository {
    args: unknown[];
    constructor(...args) {
      this.args = args;
    }
  }
  describeClass(Repository, { constructors: [{ parameters: [{ type: Clock }, { type: Pool }] }] });
  const factory = new BeanFactory();
  const pools = { getObject: () => new Pool(), getObjectType: () => Pool };
  factory.registerBeanDefinition('pool', { factory: () => pools });
  factory.registerBean(Clock);
  const constructorArgs = [{ value: ref('pool') }, { value: ref('clock') }];
  factory.registerBean(Repository, { constructorArgs });
  expect(factory.getBean(Repository).args).toEqual([expect.any(Clock), expect.any(Pool)]);
});

it('takes arguments beside a name and a type', async () => {
  class Job {
    constructor(readonly id: number) {}
  }
  const factory = new BeanFactory();
  factory.registerBean(Job, { scope: 'prototype', constructorArgs: [] });
  expect(factory.getBean('job', Job, { args: [7] }).id).toBe(7);
  expect((await factory.getBeanAsync('job', Job, { args: [8] })).id).toBe(8);
});
