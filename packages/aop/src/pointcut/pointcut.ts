import type { Annotation, Key } from '@vernal/core';
import { isKey, keyName } from '@vernal/core/internal';
import { AopConfigError, IMPORT_CYCLE_HINT, invalidArgument } from '../errors.js';
import {
  allOf,
  anyOf,
  byAnnotation,
  byMethod,
  bySubject,
  not,
  type Matcher,
  type Subject,
} from './matcher.js';
import { findAnnotation, type Method } from './method.js';
import { parsePointcut, type NamedPointcuts } from './parser.js';

/** A pointcut, or its AspectJ text. */
export type PointcutLike = ComposablePointcut | string;

/** Chooses the methods that advice applies to. It never changes: combining gives a new one. */
export class ComposablePointcut {
  /** @internal */
  readonly matcher: Matcher;
  private readonly text: string;

  /** @internal */
  constructor(matcher: Matcher, text: string) {
    this.matcher = matcher;
    this.text = text;
  }

  /** Matches what both match. */
  and(other: PointcutLike): ComposablePointcut {
    const { matcher, text } = toPointcut(other);
    return new ComposablePointcut(allOf([this.matcher, matcher]), `(${this.text}) && (${text})`);
  }

  /** Matches what either matches. */
  or(other: PointcutLike): ComposablePointcut {
    const { matcher, text } = toPointcut(other);
    return new ComposablePointcut(anyOf([this.matcher, matcher]), `(${this.text}) || (${text})`);
  }

  /** Matches what this one does not. */
  not(): ComposablePointcut {
    return new ComposablePointcut(not(this.matcher), `!(${this.text})`);
  }

  toString(): string {
    return this.text;
  }
}

export function toPointcut(given: PointcutLike, references?: NamedPointcuts): ComposablePointcut {
  if (given instanceof ComposablePointcut) return given;
  if (typeof given === 'string')
    return new ComposablePointcut(parsePointcut(given, references), given);
  const kinds = 'AspectJ text, or comes from annotatedWith, methodsOf, methodsWhere or callsWhere';
  throw invalidArgument(`A pointcut is ${kinds}. ${IMPORT_CYCLE_HINT}`);
}

/** Parses AspectJ text, in which `name()` refers to an entry of `named`. */
export function pointcut(
  text: string,
  named: Readonly<Record<string, PointcutLike>> = {},
): ComposablePointcut {
  return toPointcut(text, namedPointcuts(new Map(Object.entries(named))));
}

/** Lets pointcuts refer to each other by name. `findElsewhere` is asked for any other name. */
export function namedPointcuts(
  table: ReadonlyMap<string, PointcutLike>,
  findElsewhere?: NamedPointcuts['find'],
  path: string[] = [],
): NamedPointcuts {
  const references: NamedPointcuts = {
    names: [...table.keys()],
    find(name) {
      if (!table.has(name)) return findElsewhere?.(name);
      const given = table.get(name)!;
      const key = `${name}() = ${given}`;
      if (path.includes(key)) throw circularPointcut([...path, key]);
      path.push(key);
      try {
        return toPointcut(given, references).matcher;
      } finally {
        path.pop();
      }
    },
  };
  return references;
}

function circularPointcut(path: string[]): AopConfigError {
  const message = `A named pointcut refers to itself.\n  ${path.join('\n  ')}`;
  return new AopConfigError('INVALID_POINTCUT', message);
}

/** The methods that have the annotation, and all methods of a class that has or inherits it. */
export function annotatedWith<Options>(annotation: Annotation<Options>): ComposablePointcut {
  if (typeof annotation?.annotationName !== 'string') {
    const wanted = 'what createAnnotation returned, without calling it';
    throw invalidArgument(`annotatedWith takes ${wanted}. ${IMPORT_CYCLE_HINT}`);
  }
  return new ComposablePointcut(
    byAnnotation(
      (use) => use.annotation === annotation,
      (method, { targetClass }) => findAnnotation(annotation, method, targetClass) !== undefined,
    ),
    `annotatedWith(${annotation.annotationName})`,
  );
}

/** The named methods, or else all, of whatever matches the class or token. */
export function methodsOf<T>(key: Key<T>, ...names: NoInfer<keyof T>[]): ComposablePointcut {
  if (!isKey(key))
    throw invalidArgument(`methodsOf takes a class or a token. ${IMPORT_CYCLE_HINT}`);
  const operands = [bySubject(({ keys }) => keys.includes(key))];
  if (names.length > 0) operands.push(byMethod(({ name }) => names.includes(name as keyof T)));
  const text = `methodsOf(${[keyName(key), ...names.map(String)].join(', ')})`;
  return new ComposablePointcut(allOf(operands), text);
}

/** The methods that pass a test, which is asked when a proxy is made and not for each call. */
export function methodsWhere(
  test: (method: Method, subject: Subject) => boolean,
): ComposablePointcut {
  requireFunction('methodsWhere', test);
  const matcher = byMethod((method, subject) => Boolean(test(method, subject)));
  return new ComposablePointcut(matcher, 'methodsWhere(...)');
}

/** The calls whose arguments pass a test, which is asked each time: a run-time matcher. */
export function callsWhere(
  test: (args: readonly unknown[], method: Method) => boolean,
): ComposablePointcut {
  requireFunction('callsWhere', test);
  const matcher = byMethod((method) => (args) => test(args, method));
  return new ComposablePointcut(matcher, 'callsWhere(...)');
}

function requireFunction(owner: string, test: unknown): void {
  if (typeof test !== 'function') throw invalidArgument(`${owner} takes a function.`);
}
