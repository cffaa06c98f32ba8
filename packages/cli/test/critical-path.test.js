import { expect, it } from 'vitest';
import { BeanGraph } from '../src/graph/bean-graph.js';
import { findCriticalPath } from '../src/report/critical-path.js';

// A real start has no exact times, so these are given: own times by name, in the order of starting.
function criticalPathOf(ownTimes, edges) {
  const beans = Object.entries(ownTimes).map(([name, ownTime], startedAt) => ({
    name,
    timing: ownTime === undefined ? undefined : { startedAt, ownTime },
  }));
  const described = edges.map(([from, to, kind = 'argument']) => ({ from, to, kind }));
  return findCriticalPath(new BeanGraph({ beans, edges: described, cycles: [] }));
}

it('is the chain that takes longest, which need not hold the slowest bean', () => {
  expect(criticalPathOf({ a: 1, b: 5, c: 3, d: 3 }, ['ab', 'ac', 'cd'])).toEqual({
    beans: ['a', 'c', 'd'],
    time: 7,
  });
});

it('leads through a dependency that was made earlier', () => {
  expect(criticalPathOf({ a: 1, s: 9, b: 2 }, ['as', 'bs']).beans).toEqual(['b', 's']);
});

it('enters a cycle where creation did, and goes round it once', () => {
  expect(criticalPathOf({ b: 1, a: 2, c: 4 }, ['ab', 'bc', 'ca', 'aa'])).toEqual({
    beans: ['b', 'c', 'a'],
    time: 7,
  });
});

it('does not wait for a provider, nor for a bean that was not made', () => {
  const edges = [['a', 'b', 'provider'], 'ac', 'cb'];
  expect(criticalPathOf({ a: 3, b: 2, c: undefined }, edges)).toEqual({ beans: ['a'], time: 3 });
});

it('may be longer than the call stack is deep', () => {
  const names = Array.from({ length: 20_000 }, (_, index) => `b${index}`);
  const edges = names.slice(1).map((name, index) => [names[index], name]);
  expect(criticalPathOf(Object.fromEntries(names.map((it) => [it, 1])), edges).time).toBe(20_000);
});
