import { XmlApplicationContext } from '@vernal/context/xml';
import { Audit, Carrier, MoneyFormatFactory, Shipping } from './shop.js';

const context = new XmlApplicationContext(new URL('beans.xml', import.meta.url), {
  classes: {
    'com.example.shop.Audit': Audit,
    'com.example.shop.Carrier': Carrier,
    'com.example.shop.MoneyFormatFactory': MoneyFormatFactory,
    'com.example.shop.Shipping': Shipping,
  },
});
await context.refresh();

for (const quote of context.getBean(Shipping).quote(2)) console.log(quote);

await context.close();
