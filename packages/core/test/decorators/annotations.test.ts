import { createAnnotation, findAnnotations } from '@vernal/core';
import { describe, expect, it } from 'vitest';

const Mark = createAnnotation<{ label?: string }>('Mark');
const Other = createAnnotation('Other');

describe('an annotation', () => {
  it('is found on a class and on every kind of member', () => {
    @Mark({ label: 'class' })
    class Orders {
      @Mark() field = 1;
      @Mark() accessor both = 2;
      @Mark() @Other() method() {}
      @Mark() get getter() {
        return 3;
      }
      @Mark() set setter(_: number) {}
      @Mark() static create() {}
    }
    const uses = findAnnotations(Orders, Mark);
    expect(uses.filter((use) => !use.member)).toMatchObject([{ options: { label: 'class' } }]);
    const members = uses.flatMap(({ member }) => member ?? []);
    expect(Object.fromEntries(members.map((it) => [it.name, [it.kind, it.static]]))).toEqual({
      field: ['field', false],
      both: ['accessor', false],
      method: ['method', false],
      getter: ['getter', false],
      setter: ['setter', false],
      create: ['method', true],
    });
    expect(findAnnotations(Orders, Other)).toHaveLength(1);
  });

  it('reads and writes its member', () => {
    class Orders {
      @Mark() limit = 1;
    }
    const [{ member }] = findAnnotations(Orders, Mark);
    const orders = new Orders();
    member.set(orders, member.get(orders) + 1);
    expect(orders.limit).toBe(2);
  });

  it("is inherited, the parent's first, and never reaches the parent", () => {
    class Parent {
      @Mark() a() {}
    }
    class Middle extends Parent {}
    class Child extends Middle {
      @Mark() b() {}
    }
    const owners = (type) => findAnnotations(type, Mark).map((use) => use.declaredBy);
    expect(owners(Child)).toEqual([Parent, Child]);
    expect(owners(Middle)).toEqual([Parent]);
    expect(owners(Parent)).toEqual([Parent]);
  });

  it('is refused on a member without its parentheses', () => {
    expect(() => {
      class Orders {
        @Mark place() {}
      }
      return Orders;
    }).toThrow('@Mark()');
  });
});
