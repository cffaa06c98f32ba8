import { ApplicationContext, describeClass, token } from '@vernal/context';
import { enableScheduling, localLock, Scheduled } from '@vernal/scheduling';
import { pgLock, type PgQueryable } from '@vernal/scheduling/pg';

export class Jobs {
  @Scheduled({ cron: '@daily', zone: 'UTC', exclusive: true })
  async report(_signal: AbortSignal) {}

  @Scheduled({ fixedRate: '1s' })
  poll() {}

  // @ts-expect-error: a job is given a signal, and nothing else.
  @Scheduled({ fixedRate: '1s' })
  withArgument(_day: string) {}
}

describeClass(Jobs, { methods: { poll: { annotations: [Scheduled({ fixedDelay: 5 })] } } });

const context = new ApplicationContext();
const POOL = token<PgQueryable>('Pool');
enableScheduling(context, { lock: localLock(), lease: '1m' });
enableScheduling(context, { lock: { inject: [POOL], factory: (pool) => pgLock(pool) } });
// @ts-expect-error: the bean is no pool.
enableScheduling(context, { lock: { inject: [Jobs], factory: (jobs) => pgLock(jobs) } });
