// The usual input names one bean of this factory, by its key or its name. That needs no search, and
// so no generator. Whatever is in doubt is left to `dependencies.ts`, which gives the same answers.

import type { Key } from '@vernal/core';
import { isInstance, isKey, isToken } from '@vernal/core/internal';
import type { Container } from '../../container.js';
import { isWired } from '../../model/descriptors.js';
import type { Input } from '../../registry/injection-points.js';
import type { BeanRecord } from '../../registry/record.js';
import { isTypeName } from '../../registry/search/classes.js';
import type { Work } from '../../runtime/task.js';
import { accept, recordDependency } from './dependencies.js';
import type { Requester } from './values.js';

/** The bean that an input leads to, if that is plain to see. */
export function soleDependency(container: Container, input: Input): BeanRecord | undefined {
  if (input.type !== undefined && isTypeName(input.type)) return undefined;
  const wanted = input.autowired ?? input.entry;
  const record = isKey(wanted) ? byKey(container, wanted) : byName(container, wanted);
  if (!record || record.creation || record.ready !== record.instance || record.ready === null)
    return;
  return record;
}

function byKey({ types, parent, settings }: Container, key: Key): BeanRecord | undefined {
  const record = types.sole(key);
  if (!record || parent || settings.candidateResolver || settings.resolvables.has(key)) return;
  if (!record.definition) return record.exists ? record : undefined;
  const { autowireCandidate, abstract } = record.definition;
  return autowireCandidate === false || abstract ? undefined : record;
}

function byName({ registry }: Container, entry: unknown): BeanRecord | undefined {
  if (!isWired(entry) || entry.kind !== 'ref' || typeof entry.target !== 'string') return;
  const { target, evaluated, toParent, qualifier } = entry;
  if (evaluated || toParent || qualifier !== undefined) return undefined;
  return registry.aliases.has(target) || registry.namesakes.has(target)
    ? undefined
    : registry.get(target);
}

/** Takes the bean that was made for such an input. If it is not what was expected, gives the work that checks it. */
export function acceptSole(
  site: Requester,
  input: Input,
  record: BeanRecord,
  bean: unknown,
): Work | undefined {
  const key = input.autowired ?? input.entry;
  const isSingleton = bean === record.instance;
  if (
    isKey(key) &&
    (bean === null || !(isSingleton ? record.hasKey(key) : isToken(key) || isInstance(bean, key)))
  )
    return accept(site, { key, optional: !!input.optional }, record, bean);
  recordDependency(site, record);
  return undefined;
}
