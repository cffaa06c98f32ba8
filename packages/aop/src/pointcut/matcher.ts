import type { Class, ClassResolver, Key } from '@vernal/core';
import { classInfo } from '@vernal/core/internal';
import type { Method, MethodName } from './method.js';

/** What is being proxied. */
export interface Subject {
  readonly targetClass: Class;
  /** The bean's name, then its aliases. Empty for an object that is no bean. */
  readonly beanNames: readonly string[];
  /** Its class, the superclasses, and every key that they or its definition provide. */
  readonly keys: readonly Key[];
  /** Gives classes their qualified names. */
  readonly classes: ClassResolver;
}

/** The part of a match that only the arguments of a call can settle. */
export type CallTest = (args: readonly unknown[]) => boolean;
export type Verdict = boolean | CallTest;

/** What every kind of pointcut comes down to. */
export interface Matcher {
  /** AspectJ's class filter: yes, no, or `undefined` for maybe. */
  filter(subject: Subject): boolean | undefined;
  match(method: Method, subject: Subject): Verdict;
  /** A quick test that every match passes. It spares most beans a closer look at start-up. */
  mayMatch?(type: Class, name: MethodName): boolean;
}

/** A matcher that the class alone settles. */
export function bySubject(test: (subject: Subject) => boolean): Matcher {
  return { filter: test, match: (_, subject) => test(subject) };
}

/** A matcher that rules out no class. */
export function byMethod(match: Matcher['match']): Matcher {
  return { filter: () => undefined, match };
}

/** A matcher that rules out no class but one with no annotation anywhere. */
export function byAnnotation(match: Matcher['match']): Matcher {
  return { ...byMethod(match), mayMatch: (type) => classInfo(type).annotations.length > 0 };
}

export function not(operand: Matcher): Matcher {
  return {
    filter(subject) {
      const answer = operand.filter(subject);
      return answer === undefined ? undefined : !answer;
    },
    match(method, subject) {
      const verdict = operand.match(method, subject);
      return typeof verdict === 'boolean' ? !verdict : (args) => !verdict(args);
    },
  };
}

export function allOf(operands: readonly Matcher[]): Matcher {
  return junction(operands, false);
}

export function anyOf(operands: readonly Matcher[]): Matcher {
  return junction(operands, true);
}

/** One operand that answers `decisive` settles the whole: true for "or", false for "and". */
function junction(operands: readonly Matcher[], decisive: boolean): Matcher {
  if (operands.length === 1) return operands[0]!;
  return {
    mayMatch: (type, name) =>
      operands[decisive ? 'some' : 'every']((operand) => operand.mayMatch?.(type, name) ?? true),
    filter(subject) {
      const answers = operands.map((operand) => operand.filter(subject));
      if (answers.includes(decisive)) return decisive;
      return answers.includes(undefined) ? undefined : !decisive;
    },
    match(method, subject) {
      const tests: CallTest[] = [];
      for (const operand of operands) {
        const verdict = operand.match(method, subject);
        if (verdict === decisive) return decisive;
        if (typeof verdict === 'function') tests.push(verdict);
      }
      if (tests.length === 0) return !decisive;
      return (args) => tests[decisive ? 'some' : 'every']((test) => test(args));
    },
  };
}
