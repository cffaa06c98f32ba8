import { describe, expect, it } from 'vitest';
import { check, readCases, SETS } from './cases.js';

describe.each(SETS)('%s', (set) => {
  for (const testCase of readCases(set)) {
    it(testCase.id, async () => expect(await check(set, testCase)).toBeUndefined());
  }
});
