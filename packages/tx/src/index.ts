export {
  enableTransactions,
  type EnableTransactionsOptions,
} from './container/enable-transactions.js';
export {
  TransactionalEventListener,
  type TransactionalEventListenerOptions,
  type TransactionPhase,
} from './container/event-listener.js';
export { transactionManagerOf } from './container/keys.js';
export { TransactionSynchronizationRegistry } from './container/registry.js';
export {
  Transactional,
  type TransactionalClassDecorator,
  type TransactionalDecorator,
  type TransactionalOptions,
} from './container/transactional.js';
export type {
  BeginOptions,
  CompletionStatus,
  Isolation,
  Propagation,
  TransactionAdapter,
  TransactionManagerOptions,
  TransactionOptions,
  TransactionStatus,
  TransactionSynchronization,
} from './contracts.js';
export {
  CannotCreateTransactionError,
  IllegalTransactionStateError,
  TransactionSystemError,
  TransactionTimedOutError,
  UnexpectedRollbackError,
} from './errors.js';
export { TransactionManager } from './manager/transaction-manager.js';
export {
  sqlAdapter,
  type SqlConnection,
  type SqlDriver,
  type StatementGuard,
} from './sql/sql-adapter.js';
