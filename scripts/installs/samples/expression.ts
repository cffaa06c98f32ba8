import { parseExpression } from '@vernal/expression';

// @ts-expect-error: an expression is text.
export const wrong = () => parseExpression(42);

console.log(parseExpression('items.![price * 2]').getValue({ items: [{ price: 21 }] }));
