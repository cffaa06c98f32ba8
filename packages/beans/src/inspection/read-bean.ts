import type { Class, Key } from '@vernal/core';
import { classInfo, isKey } from '@vernal/core/internal';
import { findByKey } from '../engine/lookup/find.js';
import { lookupMethodsOf } from '../engine/steps/method-overrides.js';
import { scopeOf } from '../lifetime/scopes/request-scope.js';
import { BeansError } from '../model/errors/errors.js';
import { dependsOnInputs, type Input } from '../registry/injection-points.js';
import { knownClass, resolveClass } from '../registry/search/classes.js';
import type { Graph } from './graph.js';
import type { BeanNode } from './nodes.js';
import { readCall } from './read-call.js';
import { readCallbacks, readMembers } from './read-members.js';
import { noteMissing, readNamed, readText } from './read-values.js';
import { Reader } from './reader.js';

/** Goes through the steps of a bean's creation, and notes what each needs or would fail on. */
export function readBean(graph: Graph, node: BeanNode, isOnDemand = false): void {
  const { abstract, supplied } = node.plan.definition;
  if (abstract && !node.owner) return;
  const reader = new Reader(graph, node, isOnDemand);
  for (const input of dependsOnInputs(node.plan)) readLookup(reader, input);
  readScope(node);
  if (supplied) return;
  reader.phase = 'argument';
  const hasClass = reader.attempt(() => readClass(reader));
  readCall(reader, hasClass === true);
  reader.phase = 'property';
  readMembers(reader);
  readCallbacks(reader);
  if (node.exactClass) readMethodOverrides(reader, node.exactClass);
}

function readScope({ record, plan, owner, steps }: BeanNode): void {
  if (owner || plan.isSingleton || plan.scope === 'prototype') return;
  try {
    scopeOf(record, plan);
  } catch (error) {
    steps.push({ severity: 'error', isRefusal: true, thrown: () => error });
  }
}

function readClass(reader: Reader): true {
  const { graph, site, node } = reader;
  const written = node.plan.definition.class;
  if (typeof written !== 'string' || knownClass(node.plan)) return true;
  site.resolving({ entry: written, label: 'the class', member: '' });
  try {
    readText(reader, written);
  } finally {
    site.resolving(undefined);
  }
  reader.computedClass = graph.now(resolveClass(node.plan));
  return true;
}

/** Reads a name or a key that is looked up as `getBean` does. */
function readLookup(reader: Reader, point: Input): void {
  const { graph, container, site } = reader;
  const { entry } = point;
  site.resolving(point);
  reader.attempt(() => {
    if (!isKey(entry)) return readNamed(reader, entry as string, reader.phase === 'dependsOn');
    try {
      return reader.follow(graph.now(findByKey(container, entry as Key, undefined, false)));
    } catch (error) {
      if (!(error instanceof BeansError) || error.code !== 'NO_SUCH_BEAN') throw error;
      return noteMissing(reader, () => error);
    }
  });
  site.resolving(undefined);
}

function readMethodOverrides(reader: Reader, type: Class): void {
  const { plan } = reader.node;
  let lookups;
  try {
    lookups = Object.entries(lookupMethodsOf(plan, type) ?? {});
  } catch {
    // The same fault was noted when the class to build was worked out.
    return;
  }
  const replaced = plan.definition.replacedMethods ?? [];
  const targets = [...lookups, ...replaced.map((it) => [it.method, it.replacer] as const)];
  for (const [member, target] of targets) {
    const entry = target ?? classInfo(type).methods.get(member)?.[0]?.returns;
    if (target === undefined && !isKey(entry)) continue;
    reader.deferring('lookup', () => readLookup(reader, { entry, label: 'method', member }));
  }
}
