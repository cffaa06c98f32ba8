import 'reflect-metadata';
import { createAnnotation, findAnnotations } from '@vernal/core';
import { emittedTypes } from '@vernal/core/internal';
import { expect, it } from 'vitest';

const Mark = createAnnotation('Mark');

it('reads the types that the compiler emitted', () => {
  class Pool {}
  @Mark()
  class Orders {
    @Mark() limit!: number;
    constructor(readonly pool: Pool) {}
  }
  const { member } = findAnnotations(Orders, Mark).find((use) => use.member);
  expect(emittedTypes(Orders).parameters).toEqual([Pool]);
  expect(emittedTypes(Orders, member).type).toBe(Number);
});

it('refuses an annotation on a parameter', () => {
  expect(() => {
    class Orders {
      constructor(@Mark() readonly pool: object) {}
    }
    return Orders;
  }).toThrow('cannot mark a parameter');
});
