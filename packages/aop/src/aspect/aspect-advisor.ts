import type { Class } from '@vernal/core';
import { isInstanceOf } from '@vernal/core/internal';
import type { Advice, AdviceKind, JoinPoint } from '../advice/advice.js';
import { PlainAdvisor } from '../advice/advisor.js';
import type { MethodName } from '../pointcut/method.js';
import type { ComposablePointcut } from '../pointcut/pointcut.js';

/** The way to an aspect's instance, which need not exist before its advice first runs. */
export interface AspectOwner {
  readonly name: string;
  /** Present once every call can use the same instance. */
  instance: object | undefined;
  use(call: JoinPoint, run: (aspect: object) => unknown): unknown;
}

/** A method of an aspect that is advice. */
export interface AdviceMethod {
  readonly kind: AdviceKind;
  readonly name: MethodName;
  readonly pointcut: ComposablePointcut;
  readonly order?: number | undefined;
  /** Its place among the XML elements of its aspect. Decorated methods all have the same. */
  readonly position: number;
  /** Limits after-returning or after-throwing advice to some outcomes. */
  readonly accepts?: ((outcome: unknown) => boolean) | undefined;
  invoke(aspect: object, call: JoinPoint, outcome?: unknown): unknown;
}

/** An advisor whose advice is a method of an aspect. */
export class AspectAdvisor extends PlainAdvisor {
  constructor(
    readonly owner: AspectOwner,
    readonly method: AdviceMethod,
  ) {
    super({ pointcut: method.pointcut, order: method.order, advice: adviceOf(owner, method) });
  }
}

function adviceOf(owner: AspectOwner, { kind, accepts, invoke }: AdviceMethod): Advice {
  // Apart from `run`, so that the usual call allocates no closure.
  const fetchAndRun = (call: JoinPoint, outcome: unknown): unknown =>
    owner.use(call, (aspect) => invoke(aspect, call, outcome));
  const run = (call: JoinPoint, outcome?: unknown): unknown => {
    if (accepts && !accepts(outcome)) return undefined;
    const { instance } = owner;
    return instance ? invoke(instance, call, outcome) : fetchAndRun(call, outcome);
  };
  return kind === 'around' ? { invoke: run } : { [kind]: run };
}

/** Accepts the instances of a class, and the primitives that it wraps. */
export function instancesOf(type: Class): (outcome: unknown) => boolean {
  return (outcome) =>
    outcome !== null && outcome !== undefined && isInstanceOf(Object(outcome), type);
}
