import assert from 'node:assert/strict';
import { Around, Aspect } from '@vernal/aop';

class Ledger {
  postEntry() {
    return 'posted';
  }
}

class Audit {
  record(call) {
    return `${call.proceed()} and audited`;
  }
}

/** Applies `@Aspect()` to a class and `@Around(pointcut)` to one of its methods. */
export function declareAspect(type, method, pointcut) {
  const { prototype } = type;
  Around(pointcut)(prototype, method, Object.getOwnPropertyDescriptor(prototype, method));
  Aspect()(type);
}

/** Adds an aspect whose pointcut must be tried on every bean's methods, and a bean it matches. */
export function addAspect(context) {
  declareAspect(Audit, 'record', 'execution(* post*(..))');
  context.registerBean(Audit);
  context.registerBean(Ledger);
}

export function checkAspect(context) {
  assert.equal(context.getBean(Ledger).postEntry(), 'posted and audited');
}
