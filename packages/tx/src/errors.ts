import { VernalError } from '@vernal/core';

/** The work returned normally, but was rolled back. `cause` says why, where that is known. */
export class UnexpectedRollbackError extends VernalError {
  constructor(message: string, details?: ErrorOptions) {
    super('UNEXPECTED_ROLLBACK', message, details);
  }

  override get name(): string {
    return 'UnexpectedRollbackError';
  }
}

/** A call or a statement is not allowed where it was made, such as after its transaction ended. */
export class IllegalTransactionStateError extends VernalError {
  constructor(message: string, details?: ErrorOptions) {
    super('ILLEGAL_TRANSACTION_STATE', message, details);
  }

  override get name(): string {
    return 'IllegalTransactionStateError';
  }
}

/** A transaction or a savepoint could not be started, so the work did not run. */
export class CannotCreateTransactionError extends VernalError {
  constructor(message: string, details?: ErrorOptions) {
    super('CANNOT_CREATE_TRANSACTION', message, details);
  }

  override get name(): string {
    return 'CannotCreateTransactionError';
  }
}

/** A commit or a rollback failed. `cause` is the database's error. */
export class TransactionSystemError extends VernalError {
  /** The error that the work itself ended with, if any. */
  readonly applicationError: unknown;

  constructor(message: string, details?: ErrorOptions & { readonly applicationError?: unknown }) {
    super('TRANSACTION_SYSTEM', message, details);
    this.applicationError = details?.applicationError;
  }

  override get name(): string {
    return 'TransactionSystemError';
  }
}

/** A transaction ran past its `timeout`, and was rolled back. */
export class TransactionTimedOutError extends VernalError {
  constructor(message: string, details?: ErrorOptions) {
    super('TRANSACTION_TIMED_OUT', message, details);
  }

  override get name(): string {
    return 'TransactionTimedOutError';
  }
}

export function invalidArgument(message: string, details?: ErrorOptions): VernalError {
  return new VernalError('INVALID_ARGUMENT', message, details);
}

export function messageOf(thrown: unknown): string {
  if (typeof thrown !== 'object' || thrown === null) return String(thrown);
  // A refused connection is an AggregateError that has a code and an empty message.
  const { message, code } = thrown as { message?: unknown; code?: unknown };
  return String(message || code || 'an error with no message');
}
