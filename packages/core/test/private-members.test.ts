import { createAnnotation, findAnnotations } from '@vernal/core';
import { expect, it } from 'vitest';

it('reaches a #private field through a standard decorator', () => {
  const Mark = createAnnotation('Mark');
  class Orders {
    @Mark() #limit = 1;
    get limit() {
      return this.#limit;
    }
  }
  const [{ member }] = findAnnotations(Orders, Mark);
  const orders = new Orders();
  member.set(orders, 2);
  expect([member.private, member.get(orders), orders.limit]).toEqual([true, 2, 2]);
});
