import { ApplicationContext } from '@vernal/context';
import { enableHealth, enableHttpServer, Health, HEALTH_INDICATOR } from '@vernal/web';

export function wrong(context: ApplicationContext) {
  // @ts-expect-error: a handler is not a server.
  enableHttpServer(context, { server: () => () => {} });
}

const context = new ApplicationContext();
enableHealth(context, { timeout: '1m' });
context.registerBean(HEALTH_INDICATOR, { name: 'db', factory: () => ({ check: () => true }) });
await context.refresh();
const { status, checks } = await context.getBean(Health).readiness();
console.log(status, checks);
await context.close();
