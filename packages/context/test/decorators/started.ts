import { ApplicationContext, Environment } from '@vernal/context';
import { onTestFinished } from 'vitest';

/** An unrefreshed context that is closed when the test ends. */
export function contextWith(classes, { properties = {}, activeProfiles } = {}) {
  const environment = new Environment({ properties, activeProfiles });
  const context = new ApplicationContext({ environment });
  onTestFinished(() => context.close());
  context.register(...classes);
  return context;
}

export async function started(classes, options) {
  const context = contextWith(classes, options);
  await context.refresh();
  return context;
}
