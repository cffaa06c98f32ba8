import { ApplicationContext, MESSAGE_SOURCE, Service, Value } from '@vernal/context';
import { StaticMessageSource } from '@vernal/context/messages';
import { XmlApplicationContext } from '@vernal/context/xml';

@Service()
class Cart {
  @Value('#{1 + 2}', Number) size!: number;
}

const messages = { en: { cart: '{0, plural, one {# item} other {# items}}' } };
const parent = new ApplicationContext();
parent.register(Cart);
parent.registerBean(MESSAGE_SOURCE, { factory: () => new StaticMessageSource({ messages }) });
await parent.refresh();

// A pattern, because what matches it is loaded only on first use.
const context = new XmlApplicationContext('*.xml', { parent });
await context.refresh();

// @ts-expect-error: a bean has the type of its key.
export const wrong: string = context.getBean(Cart);

console.log(context.getMessage('cart', [context.getBean(Cart).size]), context.getBean('ports'));
await context.close();
await parent.close();
