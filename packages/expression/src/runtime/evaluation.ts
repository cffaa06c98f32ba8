import { pastLimit, type Limits } from '../limits.js';
import { fail, placed } from './fault.js';

/** What an expression can see and do, besides reading its root. */
export interface EvaluationOptions {
  /** The values of `#name`. A trusted `#name = value` writes to this object. */
  variables?: Record<string, unknown>;
  /** The functions for `#name(...)`. Even an expression that is not trusted can call them. */
  functions?: Record<string, (...args: never[]) => unknown>;
  /** Gives the beans for `@name` and `&name`. A bean factory or an application context fits. */
  beans?: { getBean(name: string): unknown };
  /** The classes for `T(name)` and `new name(...)`, or other objects, such as `Math`, for `T`. */
  types?: Record<string, object>;
  /** Allows your objects' methods, `new`, assignment and `matches`. Default: `false`. */
  trusted?: boolean;
}

/** What the container adds to the evaluation of a definition's expression. */
export interface Host {
  /** Runs a step, or gives its old result if this evaluation repeats one that was cut short. */
  once<T>(step: () => T): T;
  /** The value of a bare name, or `undefined`. It may make a bean, so it is never inside `once`. */
  findName(name: string): unknown;
  findType(name: string): object | undefined;
  /** The arguments, converted to the parameter types that are declared for the method, if any are. */
  convertArguments(target: object, method: string, args: unknown[]): unknown[];
  /** If the target is an environment, its setting of this name or null. */
  findSetting(target: unknown, name: string): unknown;
  /** The values of the expression's placeholders. */
  readonly slots: readonly unknown[];
}

/** A compiled node. `self` is the value of `#this`. It never gives `undefined`. */
export type Evaluator = (self: unknown, run: Evaluation) => unknown;

/** Work on values that are already known. It evaluates no node, and so asks for no bean. */
export type Operation<A, B, C, Result> = (run: Evaluation, a: A, b: B, c: C) => Result;

/** How many characters or elements the engine scans or copies in about the time of one step. */
const BULK = 32;

/** The state of one evaluation. Its fields are only declared, so that each is written once. */
export class Evaluation {
  declare readonly root: unknown;
  declare readonly options: EvaluationOptions;
  declare readonly limits: Limits;
  declare readonly host: Host | undefined;
  /** The element of the innermost selection or projection, else the root. Arguments see it. */
  declare scope: unknown;
  declare steps: number;
  /** The variables that were assigned when the options have none. */
  declare locals: Record<string, unknown> | undefined;
  /** The full sizes of the lists and maps that were built. */
  declare sizes: Map<unknown, number> | undefined;
  /** The regular expressions whose compilation has been charged. */
  declare patterns: Set<object> | undefined;

  constructor(root: unknown, options: EvaluationOptions, limits: Limits, host: Host | undefined) {
    this.root = root;
    this.options = options;
    this.limits = limits;
    this.host = host;
    this.scope = root;
    this.steps = 0;
    this.locals = undefined;
    this.sizes = undefined;
    this.patterns = undefined;
  }

  get trusted(): boolean {
    return this.options.trusted === true;
  }

  /**
   * Runs an operation for the node at this offset. All that can have an effect, or see one, comes
   * through here. The operands are passed, not captured, to keep callers' fast paths free of closures.
   */
  apply<R, A, B = undefined, C = undefined>(
    at: number,
    work: Operation<A, B, C, R>,
    a: A,
    b?: B,
    c?: C,
  ): R {
    try {
      return this.host
        ? applyOnce(this, this.host, work, a, b as B, c as C)
        : work(this, a, b as B, c as C);
    } catch (thrown) {
      throw placed(thrown, at);
    }
  }

  requireTrust(what: string, at?: number): void {
    if (this.trusted) return;
    fail('EXPRESSION_NOT_TRUSTED', `${what} needs the option 'trusted'.`, at);
  }

  spend(steps: number, at?: number): void {
    if ((this.steps += steps) > this.limits.maxSteps) this.refuse('maxSteps', at);
  }

  /** Charges for a native pass over this many characters or elements. */
  spendOnBulk(count: number): void {
    this.spend(Math.floor(count / BULK));
  }

  /** Called before a string of this length is built. */
  reserveText(length: number): void {
    if (length > this.limits.maxResultSize) this.refuse('maxResultSize');
    this.spendOnBulk(length);
  }

  /**
   * Records a list or map that was built from these values. What it holds twice counts twice: a
   * few steps can share their way to a value that nobody could print.
   */
  built<T>(container: T, values: readonly unknown[], at?: number): T {
    const sizes = (this.sizes ??= new Map());
    let size = 0;
    for (const value of values) {
      size += (typeof value === 'string' ? value.length : sizes.get(value)) || 1;
    }
    if (size > this.limits.maxResultSize) this.refuse('maxResultSize', at);
    sizes.set(container, size);
    return container;
  }

  refuse(limit: keyof Limits, at?: number): never {
    return fail('EXPRESSION_LIMIT', pastLimit(this.limits, limit), at);
  }
}

function applyOnce<R, A, B, C>(
  run: Evaluation,
  host: Host,
  work: Operation<A, B, C, R>,
  a: A,
  b: B,
  c: C,
): R {
  return host.once(() => work(run, a, b, c));
}
