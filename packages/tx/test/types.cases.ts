// Only compiled, with standard and with legacy decorators.
import { Transactional, TransactionalEventListener } from '@vernal/tx';

class Placed {
  readonly total = 1;
}

export class Methods {
  @Transactional() async declared(_id: number) {}

  @Transactional({ propagation: 'NESTED', timeout: '5s', noRollbackFor: [RangeError] })
  lazy(): PromiseLike<number> {
    return Promise.resolve(1);
  }

  @Transactional()
  async generic<T>(value: T): Promise<T> {
    return value;
  }

  // @ts-expect-error It would come to return a promise.
  @Transactional()
  sync() {
    return 1;
  }

  // @ts-expect-error Its body would run after the commit.
  @Transactional()
  async *rows() {}

  // @ts-expect-error There is no such propagation.
  @Transactional({ propagation: 'NEW' })
  async misspelt() {}

  @TransactionalEventListener(Placed, { condition: (event) => event.total > 0 })
  mail(_event: Placed) {}

  // @ts-expect-error It cannot take the event.
  @TransactionalEventListener(Placed)
  wrong(_event: string) {}
}

@Transactional()
export class AllAsync {
  constructor(readonly limit: number) {}
  async save() {
    return this.helper();
  }
  private helper() {}
}

// @ts-expect-error One public method is not async.
@Transactional()
export class Mixed {
  async save() {}
  size() {
    return 1;
  }
}
