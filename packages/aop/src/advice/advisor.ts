import type { Ordered } from '@vernal/core';
import { isObject } from '@vernal/core/internal';
import { checkOptions, IMPORT_CYCLE_HINT, invalidArgument } from '../errors.js';
import type { Subject } from '../pointcut/matcher.js';
import type { Method } from '../pointcut/method.js';
import { toPointcut, type ComposablePointcut, type PointcutLike } from '../pointcut/pointcut.js';
import { ADVICE_METHODS, kindsOf, type Advice } from './advice.js';

/** An advisor has either `advice` or `introduce`. */
export interface AdvisorOptions {
  /** Left out, the advisor applies to everything. */
  readonly pointcut?: PointcutLike;
  readonly advice?: Advice;
  /** Methods to add: an object that all proxies share, or a class to build for each proxy. */
  readonly introduce?: object | (new () => object);
  /** Lower values run further out. Among beans, an advisor with none runs innermost. */
  readonly order?: number;
}

/** Advice or an introduction, with the pointcut that says where it applies. */
export class Advisor implements Ordered {
  readonly pointcut: ComposablePointcut | undefined;
  readonly advice: Advice | undefined;
  readonly introduce: AdvisorOptions['introduce'];
  readonly order: number | undefined;

  constructor(options: AdvisorOptions) {
    check(options);
    // An import that is still undefined must not turn into "applies to everything".
    this.pointcut = 'pointcut' in options ? toPointcut(options.pointcut!) : undefined;
    this.advice = options.advice;
    this.introduce = options.introduce;
    this.order = options.order;
  }

  getOrder(): number {
    return this.order ?? Infinity;
  }
}

function check(options: AdvisorOptions): void {
  checkOptions('An advisor', options, 'pointcut advice introduce order');
  const { advice, introduce, order } = options;
  if (isObject(advice) === isObject(introduce)) {
    throw invalidArgument(`An advisor needs either 'advice' or 'introduce'. ${IMPORT_CYCLE_HINT}`);
  }
  if (advice) requireAdvice(advice, 'Advice');
  if (order !== undefined && (typeof order !== 'number' || Number.isNaN(order))) {
    throw invalidArgument(`An advisor's 'order' is a number, not ${String(order)}.`);
  }
}

export function requireAdvice(advice: unknown, subject: string): Advice {
  if (kindsOf(advice).length > 0) return advice as Advice;
  const methods = Object.values(ADVICE_METHODS).join(', ');
  throw invalidArgument(`${subject} must be an object with one of the methods ${methods}.`);
}

/** Whether the advisor has anything to do for a subject with these methods. */
export function canApply(
  { pointcut, introduce }: Pick<Advisor, 'pointcut' | 'introduce'>,
  subject: Subject,
  methods: readonly Method[],
): boolean {
  if (!pointcut) return true;
  const byClass = pointcut.matcher.filter(subject);
  if (byClass === false) return false;
  if (byClass && introduce) return true;
  return methods.some((method) => pointcut.matcher.match(method, subject) !== false);
}
