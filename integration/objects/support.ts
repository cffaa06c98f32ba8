import { ApplicationContext, Bean, Configuration, token } from '@vernal/context';
import { onTestFinished } from 'vitest';

/** A context that is closed after the test, and fails it by anything that it logs as an error. */
export function createContext(): ApplicationContext {
  const errors: string[] = [];
  const logger = { warn: console.warn, error: (message: string) => errors.push(message) };
  const context = new ApplicationContext({ logger });
  onTestFinished(async () => {
    await context.close();
    if (errors.length > 0) throw new Error(errors.join('\n'));
  });
  return context;
}

/** The ways to make another library's object a bean. */
export type Declaration = { by: '@Bean' | 'registerBean'; destroyMethod?: string | false };

/** Starts a context that has one bean, which `factory` makes. */
export async function startWith<T>(
  { by, ...settings }: Declaration,
  factory: () => T | Promise<T>,
) {
  const KEY = token<unknown>('Resource');
  const context = createContext();
  if (by === 'registerBean') {
    context.registerBean(KEY, { factory, ...settings });
  } else {
    @Configuration()
    class Resources {
      @Bean(KEY, settings) resource() {
        return factory();
      }
    }
    context.register(Resources);
  }
  await context.refresh();
  return { context, bean: context.getBean(KEY) as T };
}

/** Both declarations with each of these destroy methods. */
export const naming = (...methods: string[]): Declaration[] =>
  methods.flatMap((destroyMethod) => [
    { by: '@Bean', destroyMethod },
    { by: 'registerBean', destroyMethod },
  ]);

export const INFERRED: Declaration = { by: '@Bean' };
