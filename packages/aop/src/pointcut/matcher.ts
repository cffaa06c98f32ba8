import type { AnnotationUse, Class, ClassResolver, Key } from '@vernal/core';
import { classInfo } from '@vernal/core/internal';
import type { Method } from './method.js';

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
  /**
   * Quick tests that every match passes: of the target's class, and of the method's name, which is
   * then no symbol. They spare most beans a closer look at start-up, and each can be left out.
   */
  readonly admitsClass?: ((type: Class, classes: ClassResolver) => boolean) | undefined;
  readonly admitsName?: ((name: string) => boolean) | undefined;
  /** Whether a match is sought by this annotation. Absent if the pointcut names none. */
  readonly asksFor?: ((use: AnnotationUse, classes: ClassResolver) => boolean) | undefined;
}

/** A matcher that the class alone settles. */
export function bySubject(test: (subject: Subject) => boolean): Matcher {
  return { filter: test, match: (_, subject) => test(subject) };
}

/** A matcher that rules out no class. */
export function byMethod(match: Matcher['match']): Matcher {
  return { filter: () => undefined, match };
}

/** A matcher that only a class with a wanted annotation, on itself or on a member, can satisfy. */
export function byAnnotation(
  isWanted: (use: AnnotationUse, classes: ClassResolver) => boolean,
  match: Matcher['match'],
): Matcher {
  return {
    ...byMethod(match),
    asksFor: isWanted,
    admitsClass: (type, classes) =>
      classInfo(type).annotations.some((use) => isWanted(use, classes)),
  };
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
    admitsClass: joinTests(
      operands.map((operand) => operand.admitsClass),
      decisive,
    ),
    admitsName: joinTests(
      operands.map((operand) => operand.admitsName),
      decisive,
    ),
    asksFor: (use, classes) => operands.some((operand) => operand.asksFor?.(use, classes)),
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

/** Joins quick tests, of which an absent one passes everything. */
function joinTests<Args extends unknown[]>(
  tests: readonly (((...args: Args) => boolean) | undefined)[],
  isAlternative: boolean,
): ((...args: Args) => boolean) | undefined {
  const present = tests.filter((test) => test !== undefined);
  if (isAlternative && present.length < tests.length) return undefined;
  if (present.length < 2) return present[0];
  return (...args) => present[isAlternative ? 'some' : 'every']((test) => test(...args));
}
