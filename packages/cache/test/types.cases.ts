import { Cacheable, CacheEvict, CachePut, enableCaching, memoryStore } from '@vernal/cache';
import { keyvStore } from '@vernal/cache/keyv';
import { ApplicationContext, describeClass, token } from '@vernal/context';
import { Keyv } from 'keyv';

interface Book {
  isbn: string;
}

declare const book: Book;
declare const query: PromiseLike<Book[]>;

export class Books {
  @Cacheable('books', { key: (id) => id.trim(), unless: (found) => found?.isbn === '' })
  async find(id: string, _edition = 1): Promise<Book | undefined> {
    return { isbn: id };
  }

  @CachePut('books', { key: (saved) => saved.isbn, condition: (_, isDraft) => !isDraft })
  @CacheEvict('lists', { key: (saved: Book) => saved.isbn })
  async save(saved: Book, _isDraft?: boolean) {
    return saved;
  }

  @Cacheable('lists')
  all() {
    return query;
  }

  @Cacheable('any', { key: (id) => id })
  async generic<T>(id: T): Promise<T> {
    return id;
  }

  overloaded(id: string): Promise<Book>;
  overloaded(id: number): Promise<Book>;
  @Cacheable('books')
  async overloaded(_id: string | number) {
    return book;
  }

  // @ts-expect-error: the method returns no promise.
  @Cacheable('books')
  plain() {
    return book;
  }

  // @ts-expect-error: the same.
  @CacheEvict('books')
  remove() {}

  // @ts-expect-error: a getter is no method.
  @Cacheable('books')
  get first() {
    return query;
  }

  // @ts-expect-error: the argument is a number.
  @Cacheable('books', { key: (id) => id.trim() })
  async byNumber(_id: number) {}
}

// Without decorator syntax, the parameters are typed by hand.
describeClass(Books, {
  methods: {
    find: { annotations: [Cacheable('a'), CacheEvict('b', { key: (id: string) => id })] },
  },
});

const context = new ApplicationContext();
const SIZE = token<number>('Size');
enableCaching(context, { store: keyvStore(new Keyv()) });
enableCaching(context, { store: { inject: [Keyv], factory: (keyv) => keyvStore(keyv) } });
enableCaching(context, {
  store: { inject: [SIZE], factory: async (maxEntries) => memoryStore({ maxEntries }) },
});
// @ts-expect-error: the bean is no Keyv.
enableCaching(context, { store: { inject: [SIZE], factory: (size) => keyvStore(size) } });
