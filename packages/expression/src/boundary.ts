import { ExpressionEvaluationError, parseError } from './errors.js';
import { Passing, placed } from './runtime/fault.js';

/** What a caller is given for anything that was thrown while the text was parsed. */
export function parseFailure(thrown: unknown, text: string): unknown {
  // Only limits that were raised far above their defaults let the stack overflow.
  if (!(thrown instanceof RangeError)) return thrown;
  return parseError(text, 0, 'The expression goes too deep for the stack.', 'EXPRESSION_LIMIT');
}

/** What a caller is given for anything that was thrown while the text was evaluated. */
export function evaluationFailure(thrown: unknown, expression: string): unknown {
  const fault = placed(thrown, 0);
  if (fault instanceof Passing) return fault.thrown;
  const place = { expression, position: fault.at! };
  return new ExpressionEvaluationError(fault.code, fault.reason, place, fault.options);
}
