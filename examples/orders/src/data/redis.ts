import { createKeyv, type default as KeyvRedis } from '@keyv/redis';
import { enableCaching } from '@vernal/cache';
import { keyvStore } from '@vernal/cache/keyv';
import { value, type ApplicationContext } from '@vernal/context';

class Redis {
  readonly keyv: ReturnType<typeof createKeyv>;

  constructor(url: string) {
    this.keyv = createKeyv(url, { namespace: 'orders' });
  }

  /** By force, since a polite end would wait for a server that may be down. */
  [Symbol.asyncDispose](): Promise<void> {
    return (this.keyv.store as KeyvRedis<unknown>).disconnect(true);
  }
}

/** Replicas share this cache. The shop serves without it, so it is no health check. */
export function useRedis(context: ApplicationContext): void {
  context.registerBean(Redis, { inject: [value('${redis.url}')] });
  enableCaching(context, { store: { inject: [Redis], factory: ({ keyv }) => keyvStore(keyv) } });
}
