import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { callers, upsets, violationsOf } from './random-traffic.js';
import { MIXES, wiring } from './random-wiring.js';
import { runs, timeout } from './runs.js';

function holdsForEveryMix(disturbances, usualRuns) {
  for (const [name, mix] of Object.entries(MIXES)) {
    const property = fc.asyncProperty(
      fc.scheduler(),
      wiring(mix),
      callers,
      disturbances,
      async (...scenario) => {
        expect(await violationsOf(...scenario)).toEqual([]);
      },
    );
    it(`with ${name}`, () => fc.assert(property, runs(usualRuns)), timeout);
  }
}

describe('a wiring settles, builds once and disposes in order', () => {
  holdsForEveryMix(fc.constant([]), 200);
});

describe('it still does if beans are destroyed, redefined or closed under their callers', () => {
  holdsForEveryMix(upsets, 150);
});
