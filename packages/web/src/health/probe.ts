import { VernalError, type ApplicationContext } from '@vernal/context';
import { requireContext, requireKnownOptions } from '../options.js';
import { Health, type HealthReport, type ProbeOptions } from './health.js';

const HEADERS = { 'content-type': 'application/json; charset=utf-8', 'cache-control': 'no-store' };

/** Gives the reply to a probe, for any framework to send. */
export type Probe = () => Promise<{ status: 200 | 503; headers: typeof HEADERS; body: string }>;

export function probe(
  context: ApplicationContext,
  kind: 'liveness' | 'readiness',
  options: ProbeOptions = {},
): Probe {
  requireContext(`${kind}()`, context);
  requireKnownOptions(`${kind}()`, options, ['showErrors']);
  const ask = async (): Promise<HealthReport> => {
    // A server that is not the context's may listen before the refresh, and after the close.
    if (!context.isActive()) return { status: kind === 'liveness' ? 'UP' : 'DOWN', checks: {} };
    if (!context.containsBean(Health)) {
      const fix = 'Call enableHttpServer(context, ...) or enableHealth(context).';
      throw new VernalError('NO_SUCH_BEAN', `${kind}() needs the bean Health. ${fix}`);
    }
    return context.getBean(Health)[kind](options);
  };
  return async () => {
    const report = await ask();
    const status = report.status === 'UP' ? 200 : 503;
    return { status, headers: HEADERS, body: JSON.stringify(report) };
  };
}
