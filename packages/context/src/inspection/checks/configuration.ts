import type { Binding } from '@vernal/core/internal';
import { boundBy, type Bound } from '../../configuration-properties.js';
import { MESSAGE_SOURCE, type ReportingSource } from '../../messages/message-source.js';
import { namesWithoutCreating } from '../../support/find-beans.js';
import { problemOf, warning } from '../problem.js';
import type { ValidationProblem } from '../types.js';
import type { Subject } from './check.js';

/** Binds each `configurationProperties`, and then looks for the keys that none of them read. */
export async function checkBindings({ generation, nodes }: Subject): Promise<ValidationProblem[]> {
  const problems: ValidationProblem[] = [];
  const bindings = new Map<Binding, string>();
  let unreadSettings: Bound['unreadSettings'] | undefined;
  for (const { name, plan, record } of nodes) {
    const bound = boundBy(plan.definition.factory);
    if (!bound || plan.definition.abstract || record.isForeign) continue;
    ({ unreadSettings } = bound);
    try {
      const binding = bound.bindingIn(generation.environment);
      bindings.set(binding, name);
      await binding.run();
    } catch (thrown) {
      problems.push(problemOf(thrown, name));
    }
  }
  const unread = unreadSettings?.([...bindings.keys()]) ?? [];
  return [
    ...problems,
    ...unread.map(({ binding, message }) =>
      warning('UNREAD_PROPERTY', message, bindings.get(binding)),
    ),
  ];
}

/** What loading passed over, and the doubts of a message source that has been made. */
export function checkConfiguration({ generation }: Subject): ValidationProblem[] {
  const { container, environment } = generation;
  const sources = new Set(
    ['messageSource', ...namesWithoutCreating(container, MESSAGE_SOURCE)].map(
      (name) => container.find(name)?.record.instance as ReportingSource | undefined,
    ),
  );
  const doubts = [...sources].flatMap((it) => (it?.reportTo ? (it.warnings ?? []) : []));
  return [
    ...environment.warnings.map((message) => warning('DOUBTFUL_CONFIGURATION', message)),
    ...doubts.map((message) => warning('DOUBTFUL_MESSAGE', message)),
  ];
}
