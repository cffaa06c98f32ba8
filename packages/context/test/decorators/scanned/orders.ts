import { Autowired, Bean, Component, Configuration, Repository, Service } from '@vernal/context';

@Repository()
export class OrderStore {}

@Service()
export class Orders {
  @Autowired(OrderStore) store;
}

@Configuration({ imports: [Orders] })
export default class Shop {
  @Bean() greeting() {
    return 'hello';
  }
}

@Component()
export class Mailer {}

export class NoComponent extends Mailer {}

export const alsoNone = () => new NoComponent();
