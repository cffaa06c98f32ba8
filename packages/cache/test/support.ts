import { enableCaching, type CachingOptions } from '@vernal/cache';
import { ApplicationContext, Environment } from '@vernal/context';
import { onTestFinished } from 'vitest';

/** A context that keeps what it logs, and is closed when the test ends. */
export function newContext(properties: Record<string, string> = {}) {
  const logs: string[] = [];
  const logger = { warn: (it: string) => logs.push(it), error: (it: string) => logs.push(it) };
  const context = new ApplicationContext({ environment: new Environment({ properties }), logger });
  onTestFinished(() => context.close());
  return { context, logs };
}

/** The cached bean of this class, in a context of its own. */
export async function started<T>(type: new () => T, options?: CachingOptions) {
  const { context, logs } = newContext();
  enableCaching(context, options);
  context.registerBean(type);
  await context.refresh();
  return { bean: context.getBean(type), context, logs };
}

/** Holds up the code that passes it, until a test opens it. */
export function gate() {
  let open!: () => void;
  let arrive!: () => void;
  const opened = new Promise<void>((resolve) => (open = resolve));
  const reached = new Promise<void>((resolve) => (arrive = resolve));
  return { open, reached, pass: () => (arrive(), opened) };
}

export type Gate = ReturnType<typeof gate>;
