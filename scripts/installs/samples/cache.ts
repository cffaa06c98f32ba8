import { Cacheable, enableCaching } from '@vernal/cache';
import { keyvStore } from '@vernal/cache/keyv';
import { ApplicationContext } from '@vernal/context';

class Books {
  loads = 0;

  @Cacheable('books', { key: (isbn) => isbn.trim() })
  async find(isbn: string) {
    return `${isbn} ${++this.loads}`;
  }
}

export class Wrong {
  // @ts-expect-error: a cached method returns a promise.
  @Cacheable('books')
  find() {}
}

const context = new ApplicationContext();
enableCaching(context, { maxEntries: 10 });
context.registerBean(Books);
await context.refresh();
const books = context.getBean(Books);
console.log(await books.find('a'), await books.find(' a '), typeof keyvStore);
await context.close();
