import { isInstanceOf } from '@vernal/core/internal';
export type FaultCode =
  | 'EXPRESSION_CALL_FAILED'
  | 'EXPRESSION_FORBIDDEN'
  | 'EXPRESSION_INVALID_PATTERN'
  | 'EXPRESSION_LIMIT'
  | 'EXPRESSION_NOT_ASSIGNABLE'
  | 'EXPRESSION_NOT_FOUND'
  | 'EXPRESSION_NOT_TRUSTED'
  | 'EXPRESSION_NULL_TARGET'
  | 'EXPRESSION_OUT_OF_RANGE'
  | 'EXPRESSION_TYPE_MISMATCH';

/**
 * Why an evaluation stops. It gains its place on the way out, and becomes an error at the top, so
 * that no operation has to carry the text. A reason names types and what the author wrote, but
 * never a value, which may be a secret.
 */
export class Fault {
  constructor(
    readonly code: FaultCode,
    readonly reason: string,
    public at?: number,
    readonly options?: { cause: unknown },
  ) {}
}

/** Carries what the container threw through an evaluation, to be thrown again as it was. */
export class Passing {
  constructor(readonly thrown: unknown) {}
}

export function fail(code: FaultCode, reason: string, at?: number): never {
  throw new Fault(code, reason, at);
}

/** What was thrown while the node at this offset ran, as a fault that has a place. */
export function placed(thrown: unknown, at: number): Fault | Passing {
  if (thrown instanceof Passing) return thrown;
  if (thrown instanceof Fault) {
    thrown.at ??= at;
    return thrown;
  }
  const said = isInstanceOf(thrown, Error) ? thrown.message : thrown;
  const reason = `Code that the expression ran threw${typeof said === 'string' ? `: ${said}` : '.'}`;
  return new Fault('EXPRESSION_CALL_FAILED', reason, at, { cause: thrown });
}
