import { isObject } from '@vernal/core/internal';
import type { Advisor } from '../declare/advisor.js';
import { checkOptions, IMPORT_CYCLE_HINT, invalidArgument } from '../errors.js';
import type { Subject } from '../pointcut/matcher.js';
import type { Method } from '../pointcut/method.js';
import { toPointcut, type ComposablePointcut, type PointcutLike } from '../pointcut/pointcut.js';
import { ADVICE_METHODS, kindsOf, type Advice } from './advice.js';

export type { Advisor };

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

const IS_ADVISOR = /* @__PURE__ */ Symbol('vernal.advisor');

/**
 * An advisor that this package makes for itself. Unlike the public `Advisor`, it does not lead to
 * the container's code, so that a bundle with only a `ProxyFactory` has none of that.
 */
export class PlainAdvisor implements Advisor {
  declare readonly pointcut: ComposablePointcut | undefined;
  declare readonly advice: Advice | undefined;
  declare readonly introduce: AdvisorOptions['introduce'];
  declare readonly order: number | undefined;

  constructor(options: AdvisorOptions) {
    setUpAdvisor(this, options);
  }

  getOrder(): number {
    return this.order ?? Infinity;
  }
}

/** Checks the options, and gives a new advisor of either class its fields. */
export function setUpAdvisor(advisor: Advisor, options: AdvisorOptions): void {
  check(options);
  const { advice, introduce, order } = options;
  // An import that is still undefined must not turn into "applies to everything".
  const pointcut = 'pointcut' in options ? toPointcut(options.pointcut!) : undefined;
  Object.assign(advisor, { pointcut, advice, introduce, order });
  Object.defineProperty(advisor, IS_ADVISOR, { value: true });
}

export function isAdvisor(value: unknown): value is Advisor {
  return isObject(value) && Reflect.get(value, IS_ADVISOR) === true;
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
