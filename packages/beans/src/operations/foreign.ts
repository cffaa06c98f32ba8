import type { Key } from '@vernal/core';
import { isKey, keyName, keysOf } from '@vernal/core/internal';
import type { Container } from '../container.js';
import { runSync } from '../engine/driver.js';
import { invalidArgument } from '../model/errors/errors.js';
import { notAKey } from '../model/errors/not-a-key.js';
import type { BeanRecord } from '../registry/record.js';
import { chooseOne } from '../registry/search/choice.js';

/** The record that `override(target)` stands for: what a lookup would find, with nothing made. */
function findOverridden(container: Container, target: string | Key): BeanRecord | undefined {
  if (typeof target === 'string')
    return container.registry.get(container.registry.beanName(target));
  const matches = runSync(container, container.types.find(target, true, false));
  return matches.length > 0 ? chooseOne(matches, target).record : undefined;
}

/** Replaces the bean of a name or key, and says whether there was one. */
export function overrideBean(
  container: Container,
  target: string | Key,
  instance: unknown,
): boolean {
  if (typeof target !== 'string' && !isKey(target)) {
    throw notAKey(target, 'The first argument of override()');
  }
  if (instance === undefined) {
    const name = typeof target === 'string' ? target : keyName(target);
    throw invalidArgument(`The override of '${name}' is undefined.`);
  }
  const record = findOverridden(container, target);
  if (!record) return false;
  if (record.isForeign && Object.is(record.instance, instance)) return true;
  // A stand-in is seldom an instance of the real class, yet must be found wherever that would be.
  const keys = runSync(container, container.types.declaredKeys(record));
  container.singletons.adopt(
    record,
    instance,
    typeof target === 'string' ? keys : keysOf(target, keys),
  );
  return true;
}
