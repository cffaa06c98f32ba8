import { parseExpression } from '@vernal/expression';

export const evaluate = (text, root?, options?) => parseExpression(text).getValue(root, options);

export const trusted = (text, root?, options?) =>
  evaluate(text, root, { ...options, trusted: true });

/** What the step throws. It is a failure if the step returns. */
export function thrownBy(step) {
  try {
    step();
  } catch (thrown) {
    return thrown;
  }
  throw new Error('Nothing was thrown.');
}

export const codeOf = (step) => thrownBy(step).code;
