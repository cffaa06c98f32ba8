import type { Key } from '@vernal/core';
import type { Container } from '../container.js';
import { runSync } from '../engine/driver.js';
import { AdvisorKey, offerAop, offeredAop, type AopSupport } from '../model/aop-contract.js';

/** The support that was offered, or else that of an advisor which is defined here or in an ancestor. */
export function findAop(container: Container): AopSupport | undefined {
  for (let at: Container | undefined = container; at && !offeredAop(); at = at.parent) {
    for (const { record } of runSync(at, at.types.find(AdvisorKey, true, false))) {
      const keys = runSync(at, at.types.declaredKeys(record));
      const support = offeredAop() ?? keys.map(supportOf).find(Boolean);
      if (support) offerAop(support);
    }
  }
  return offeredAop();
}

function supportOf(key: Key): AopSupport | undefined {
  const isAdvisor = typeof key === 'function' && key.prototype instanceof AdvisorKey;
  return isAdvisor ? (key as typeof AdvisorKey).support : undefined;
}
