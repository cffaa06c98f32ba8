import { BEAN_FACTORY_POST_PROCESSOR, BEAN_POST_PROCESSOR, BeansError } from '@vernal/beans';
import {
  hostOf,
  keyOfKind,
  restrained,
  Survey,
  type AdviceInspection,
  type Graph,
} from '@vernal/beans/internal';
import type { Key } from '@vernal/core';
import { MESSAGE_SOURCE } from '../messages/message-source.js';
import type { Generation } from '../refresh/generation.js';
import { namesWithoutCreating } from '../support/find-beans.js';

/** Goes through the graph in the order of a refresh, which makes some kinds of bean before the rest. */
export function surveyOf(graph: Graph): Survey {
  const { container } = graph;
  const kinds: Key[] = [
    BEAN_FACTORY_POST_PROCESSOR,
    BEAN_POST_PROCESSOR,
    keyOfKind('advisor'),
    MESSAGE_SOURCE,
  ];
  const first = restrained(container, () =>
    kinds.flatMap((key) => unlessBroken(() => namesWithoutCreating(container, key)) ?? []),
  );
  return new Survey(graph, first);
}

export function adviceIn({ beanFactory, container }: Generation): AdviceInspection | undefined {
  return unlessBroken(() => hostOf(container).findAop()?.inspect(beanFactory));
}

/** A definition that breaks every search by type has that fault on its own node. */
export function unlessBroken<T>(search: () => T): T | undefined {
  try {
    return search();
  } catch (error) {
    if (error instanceof BeansError) return undefined;
    throw error;
  }
}
