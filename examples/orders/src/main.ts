import { VernalError, type ApplicationContext } from '@vernal/context';
import { HttpServer } from '@vernal/web';
import createApplication from './application.js';
import { DATABASE, type Database } from './data/database.js';

/** The last is more than a card may pay, which shows only after its rows have been written. */
const ORDERS = [
  { user: 'ann', sku: 'tea', quantity: 4 },
  { user: 'bob', sku: 'teapot', quantity: 1 },
  { user: 'ann', sku: 'samovar', quantity: 2 },
];

async function placeOrders(url: string): Promise<void> {
  for (const { user, ...order } of ORDERS) {
    const response = await fetch(`${url}/orders`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', 'x-user': user },
      body: JSON.stringify(order),
    });
    const answer = `${response.status} ${await response.text()}`;
    console.log(`${user} orders ${order.quantity} x ${order.sku}: ${answer}`);
  }
}

async function printTables(database: Database): Promise<void> {
  for (const table of ['orders', 'products', 'receipts']) {
    console.log(`\n${table}`);
    console.table(await database.query(`SELECT * FROM ${table} ORDER BY 1`));
  }
}

async function run(context: ApplicationContext): Promise<void> {
  context.registerShutdownHook();
  await context.refresh();
  const { url } = context.getBean(HttpServer);
  if (context.environment.getProperty('serve', Boolean)) {
    return console.log(`Listening on ${url}. Press Ctrl-C to stop.`);
  }
  try {
    console.log(`Listening on ${url}\n`);
    await placeOrders(url);
    await printTables(context.getBean(DATABASE));
  } finally {
    await context.close();
  }
  console.log('\nClosed.');
}

try {
  await run(createApplication());
} catch (error) {
  if (!(error instanceof VernalError)) throw error;
  // These say what is wrong and where, so a stack would only hide it.
  console.error(`${error.name}: ${error.message}`);
  process.exitCode = 1;
}
