import { randomUUID } from 'node:crypto';
import { token, type ApplicationContext, type Environment } from '@vernal/context';
import { pino, type Logger } from 'pino';
import { z } from 'zod';

/** The logger of the whole process. */
export const ROOT_LOG = token<Logger>('RootLog');

/** The logger of the request or job that is running. Singletons hold a proxy of it. */
export const LOG = token<Logger>('Log');

const LogSettings = z.object({
  level: z.enum(['silent', 'fatal', 'error', 'warn', 'info', 'debug', 'trace']),
});

export function createRootLog(environment: Environment): Logger {
  return pino(environment.bind('log', LogSettings));
}

export function useLog(context: ApplicationContext, root: Logger): void {
  context.registerSingleton(ROOT_LOG, root);
  // An HTTP request supplies a logger of its own. A job's scope has none, so it gets this one.
  context.registerBean(LOG, {
    scope: 'request',
    scopedProxy: true,
    inject: [ROOT_LOG],
    factory: (log) => log.child({ runId: randomUUID() }),
  });
}
