// One replica of a service that caches rows of PostgreSQL in Redis. Its parent calls its methods.
import { once } from 'node:events';
import { createKeyv } from '@keyv/redis';
import { Cacheable, CacheEvict, CachePut, enableCaching } from '@vernal/cache';
import { keyvStore } from '@vernal/cache/keyv';
import { ApplicationContext, describeClass } from '@vernal/context';
import pg from 'pg';

const [databaseUrl, redisUrl] = process.argv.slice(2);
const pool = new pg.Pool({ connectionString: databaseUrl });
const keyv = createKeyv(redisUrl, { namespace: 'shop' });

class Books {
  loads = 0;

  async find(id, isHeld) {
    const { rows } = await pool.query('select title from books where id = $1', [id]);
    if (isHeld) {
      process.send({ isHolding: true });
      await once(process, 'message');
    }
    return { title: rows[0]?.title, load: `${process.pid} ${++this.loads}` };
  }

  async put(id, title) {
    await pool.query(
      'insert into books values ($1, $2) on conflict (id) do update set title = $2',
      [id, title],
    );
    return { title, added: new Date(5), stock: new Map([['Berlin', 2n ** 70n]]) };
  }

  async evict(id, title) {
    await this.put(id, title);
  }

  async clear(id, title) {
    await this.put(id, title);
  }
}
describeClass(Books, {
  methods: {
    find: { annotations: [Cacheable('books', { key: '#a0', ttl: '1h' })] },
    put: { annotations: [CachePut('books', { key: '#a0', ttl: '1h' })] },
    evict: { annotations: [CacheEvict('books', { key: '#a0' })] },
    clear: { annotations: [CacheEvict('books', { allEntries: true })] },
  },
});

const log = (level) => (message) => process.send({ log: `${level} ${message}` });
const debug = (message) => message.includes('cache store') && log('debug')(message);
const context = new ApplicationContext({
  logger: { warn: log('warn'), error: log('error'), debug },
});
context.registerBean(Books);
enableCaching(context, { store: keyvStore(keyv), timeout: '3s' });
await context.refresh();

process.on('message', async ({ method, args }) => {
  if (method) process.send({ result: [await context.getBean(Books)[method](...args)] });
});
process.once('disconnect', async () => {
  await context.close();
  await Promise.all([pool.end(), keyv.store.disconnect(true)]);
});
process.send({ isReady: true });
