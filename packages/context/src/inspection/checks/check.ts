import type { Awaitable } from '@vernal/beans';
import type { BeanNode, Graph } from '@vernal/beans/internal';
import type { Generation } from '../../refresh/generation.js';
import type { ValidationProblem } from '../types.js';

/** What `validate()` is looking at: a started context, or a rehearsal of its refresh. */
export interface Subject {
  readonly generation: Generation;
  readonly graph: Graph;
  /** The context's own beans, inner ones too. Those of its ancestors are left out. */
  readonly nodes: readonly BeanNode[];
}

/** Looks for one kind of problem. It must build none of the application's beans. */
export type Check = (subject: Subject) => Awaitable<ValidationProblem[]>;
