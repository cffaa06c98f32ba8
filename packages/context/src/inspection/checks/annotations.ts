// The annotations that would fail a refresh, because they would do nothing.
import { BEAN_FACTORY_POST_PROCESSOR, BEAN_POST_PROCESSOR, type BeansError } from '@vernal/beans';
import { keyOfKind, restrained, type BeanNode } from '@vernal/beans/internal';
import type { FoundAnnotation, Key } from '@vernal/core';
import { isAnyRequirementInUse, requirementsOf } from '@vernal/core/internal';
import { annotationFaults } from '../../annotations/requirements/definitions.js';
import {
  advisedUses,
  madeTooEarly,
  noAdvice,
  unservedUses,
} from '../../annotations/requirements/faults.js';
import { groupNames } from '../../refresh/processor-groups.js';
import { namesWithoutCreating } from '../../support/find-beans.js';
import { problemOf } from '../problem.js';
import { adviceIn, unlessBroken } from '../survey.js';
import type { ValidationProblem } from '../types.js';
import type { Subject } from './check.js';

export function checkAnnotations(subject: Subject): ValidationProblem[] {
  if (!isAnyRequirementInUse()) return [];
  const search = (): BeansError[] => {
    const faults = annotationFaults(subject.generation);
    // A refresh stops at these, and a missing handler would be listed again as missing advice.
    return faults.length > 0 ? faults : missingAdvice(subject);
  };
  const faults = restrained(subject.graph.container, () => unlessBroken(search)) ?? [];
  return faults.map((fault) => problemOf(fault));
}

function missingAdvice({ generation, graph, nodes }: Subject): BeansError[] {
  const { container } = generation;
  const namesOf = (key: Key): string[] => namesWithoutCreating(container, key);
  const neededBy = (names: string[]): Set<BeanNode> =>
    withDependencies(nodes.filter(({ name }) => names.includes(name)));

  const { priority, ordered } = groupNames(generation, namesOf(BEAN_POST_PROCESSOR));
  const early = neededBy([...namesOf(BEAN_FACTORY_POST_PROCESSOR), ...priority, ...ordered]);
  const isNeededByItsAdvisor = (
    node: BeanNode,
    { annotation, options }: FoundAnnotation,
  ): boolean => {
    const handlers = requirementsOf(annotation)!.handledBy?.(options);
    const names = handlers ? namesOf(handlers) : [];
    return neededBy(namesOf(keyOfKind('advisor')).filter((it) => names.includes(it))).has(node);
  };
  // What an advisor matches is unknown until it is made, and any factory might make one.
  const isAdviceKnown =
    !container.factory.containsBean(keyOfKind('advisor')) && graph.untyped().length === 0;
  const advice = adviceIn(generation);

  return nodes.flatMap((node) => {
    const { name, builds: type, plan, isMade, owner } = node;
    const { definition } = plan;
    if (typeof type !== 'function' || isMade || definition.abstract || definition.supplied)
      return [];
    const subject = { name, type, definition };
    const uses = advisedUses(type);
    const tooEarly = uses.filter((use) => early.has(node) || isNeededByItsAdvisor(node, use));
    if (tooEarly.length > 0) return tooEarly.map((use) => madeTooEarly(use, subject));
    if (uses.length === 0 || !isAdviceKnown || owner || node.isFactory) return [];
    const advised = advice?.adviceOf(name).map(({ method }) => method) ?? [];
    return unservedUses(type, advised).map((use) => noAdvice(use, subject));
  });
}

/** The beans, and all that has to be made for them. */
function withDependencies(roots: readonly BeanNode[]): Set<BeanNode> {
  const reached = new Set(roots);
  for (const node of reached) {
    for (const { target, deferral } of node.links) {
      if (!deferral && !target.hasScopedProxy) reached.add(target);
    }
  }
  return reached;
}
