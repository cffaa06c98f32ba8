import {
  ApplicationContext,
  configurationProperties,
  describeClass,
  EventListener,
  token,
} from '@vernal/context';
import { z } from 'zod';

class Paid {
  total = 0;
}
class Shipped {
  carrier = '';
}

export class Listeners {
  @EventListener(Paid, { condition: (event) => event.total > 100 }) large(_event: Paid) {}
  @EventListener(() => Paid) async later() {}
  @EventListener([Paid, Shipped]) either(_event: Paid | Shipped) {}

  // error: This method cannot take the event
  @EventListener(Paid) wrong(_event: Shipped) {}

  // error: 'carrier' does not exist
  @EventListener(Paid, { condition: (event) => event.carrier === '' }) untestable() {}
}

describeClass(Listeners, { methods: { large: { annotations: [EventListener(Paid)] } } });

const context = new ApplicationContext();
context.addApplicationListener(Paid, (event) => event.total);
context.addApplicationListener([Paid, Shipped], (event) => 'total' in event && event.total);

const DB = token<{ url: string }>('Db');
context.registerBean(DB, configurationProperties('db', z.object({ url: z.string() })));
context.registerBean(DB, {
  ...configurationProperties('db', z.object({ url: z.string() })),
  lazy: true,
});

// error: 'number' is not assignable to type 'string'
context.registerBean(DB, configurationProperties('db', z.object({ url: z.number() })));

// error: 'number' is not assignable to type 'string'
context.override(DB, { url: 5 });
