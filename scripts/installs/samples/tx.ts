import { ApplicationContext, Service, token } from '@vernal/context';
import { enableTransactions, Transactional } from '@vernal/tx';
import { txNamespace } from '@vernal/tx/xml';

interface Db {
  readonly place: string;
}

const DB = token<Db>('Db');

@Service({ inject: [DB] })
class Orders {
  constructor(private readonly db: Db) {}

  @Transactional()
  async place() {
    return this.db.place;
  }
}

export class Wrong {
  // @ts-expect-error: a transactional method returns a promise.
  @Transactional()
  count() {}
}

const context = new ApplicationContext();
enableTransactions(context, DB, {
  adapter: () => ({
    client: { place: 'outside' },
    transaction: (_options, work) => work({ place: 'inside' }),
  }),
});
context.register(Orders);
await context.refresh();
const namespace = txNamespace.namespace.split('/').at(-1);
console.log(await context.getBean(Orders).place(), context.getBean(DB).place, namespace);
await context.close();
