import { ApplicationContext } from '@vernal/context';
import { enableScheduling, localLock, Scheduled } from '@vernal/scheduling';
import { pgLock } from '@vernal/scheduling/pg';

let finish = (_signal: AbortSignal) => {};
const ran = new Promise<AbortSignal>((resolve) => (finish = resolve));

class Reports {
  @Scheduled({ cron: '* * * * * *', exclusive: true })
  report(signal: AbortSignal) {
    finish(signal);
  }
}

export class Wrong {
  // @ts-expect-error: a job is given a signal, and nothing else.
  @Scheduled({ fixedRate: '1s' })
  report(_day: string) {}
}

const context = new ApplicationContext();
enableScheduling(context, { lock: localLock() });
context.registerBean(Reports);
await context.refresh();
const { aborted } = await ran;
await context.close();
console.log(aborted, typeof pgLock);
