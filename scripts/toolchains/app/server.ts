// What only a runtime with files and AsyncLocalStorage can do, on top of the shop.
import { XmlApplicationContext } from '@vernal/context/xml';
import { run as runShop } from './shop.js';

class Session {
  user = '';
}

async function runSession(): Promise<string> {
  const context = new XmlApplicationContext('beans.xml', { classes: { Session } });
  await context.refresh();
  const line = await context.runInScope('request', async () => {
    const session = context.getBean(Session);
    await new Promise((resolve) => setTimeout(resolve));
    return `${session.user} keeps a session: ${context.getBean(Session) === session}`;
  });
  await context.close();
  return line;
}

export async function run(): Promise<string[]> {
  return [...(await runShop()), await runSession()];
}
