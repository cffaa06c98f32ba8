import { annotatedWith, Around, Aspect, type MethodInvocation } from '@vernal/aop';
import { Component, createAnnotation } from '@vernal/context';
import { Database } from './database.js';

/** Marks an async method whose changes are kept only if it succeeds. */
export const Transactional = createAnnotation('Transactional');

@Aspect()
@Component({ inject: [Database] })
export class Transactions {
  constructor(private readonly database: Database) {}

  @Around(annotatedWith(Transactional))
  run(call: MethodInvocation): Promise<unknown> {
    return this.database.transaction(() => call.proceed());
  }
}
