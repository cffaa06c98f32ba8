// One replica of a service with an exclusive job. It notes each run in the table `runs`, and a run
// that finds a row in the table `holds` goes on for as long as that row is there.
import { setTimeout as delay } from 'node:timers/promises';
import { ApplicationContext, describeClass } from '@vernal/context';
import { enableScheduling, Scheduled } from '@vernal/scheduling';
import { pgLock } from '@vernal/scheduling/pg';
import pg from 'pg';

const [url, skew] = process.argv.slice(2);

const realNow = Date.now;
Date.now = () => realNow() + Number(skew);

/** The tick that this replica claimed last, which a job is not told. */
let claimed;

function watchedLock(pool) {
  const lock = pgLock(pool);
  return {
    now: lock.now,
    acquire: (job, tick, lease) => lock.acquire(job, (claimed = tick), lease),
  };
}

class Jobs {
  constructor(pool) {
    this.pool = pool;
  }

  async run(signal) {
    const { pool } = this;
    const run = [claimed, process.pid];
    await pool.query('insert into runs (tick, pid, hold) select $1, $2, max(id) from holds', run);
    const held = 'select from runs join holds on hold = id where tick = $1 and pid = $2';
    while (!signal.aborted && (await pool.query(held, run)).rowCount > 0) await delay(50);
    await pool.query(
      'update runs set ended = clock_timestamp(), reason = $3 where tick = $1 and pid = $2',
      [...run, signal.reason?.code],
    );
  }
}
const annotations = [Scheduled({ fixedRate: '200ms', exclusive: true })];
describeClass(Jobs, { methods: { run: { annotations } } });

const context = new ApplicationContext();
context.registerBean(pg.Pool, {
  factory: () => new pg.Pool({ connectionString: url }),
  destroyMethod: 'end',
});
context.registerBean(Jobs, { inject: [pg.Pool] });
enableScheduling(context, { lock: { inject: [pg.Pool], factory: watchedLock }, lease: '3s' });
await context.refresh();
process.once('disconnect', () => context.close());
process.send('ready');
