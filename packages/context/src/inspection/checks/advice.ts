import { restrained } from '@vernal/beans/internal';
import { unregisteredAspects } from '../../annotations/scan.js';
import { plainSource, warning } from '../problem.js';
import { adviceIn } from '../survey.js';
import type { ValidationProblem } from '../types.js';
import type { Subject } from './check.js';

export function checkAdvice({ generation }: Subject): ValidationProblem[] {
  const { container } = generation;
  const problems = restrained(container, () => adviceIn(generation)?.problems() ?? []);
  return problems.map(({ severity, code, beanName, message }) => {
    const source = container.find(beanName)?.record.definition?.source;
    const place = source && { source: plainSource(source) };
    return { severity, code, beanName, path: [beanName], message, ...place };
  });
}

export function checkAspectsAreRegistered({ generation }: Subject): ValidationProblem[] {
  const messages = restrained(generation.container, () =>
    unregisteredAspects(generation.beanFactory),
  );
  return messages.map((message) => warning('UNREGISTERED_ASPECT', message));
}
