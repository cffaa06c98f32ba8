import type { Class } from '@vernal/core';
import { classInfo, keysOf } from '@vernal/core/internal';
import type { Matcher, Subject } from './matcher.js';
import { isArityHidden, type Method, type MethodName } from './method.js';
import type { Scanner } from './scanner.js';
import {
  ELLIPSIS,
  hasWildcard,
  named,
  orSubtype,
  readList,
  readSegments,
  readTypePattern,
  type TypeTest,
} from './type-pattern.js';
import { nameTest } from './wildcards.js';

interface QualifiedMethod {
  readonly name: string;
  readonly owner?: TypeTest;
  /** Whether the owner is one class by name, which lets the class filter rule others out. */
  readonly isExact?: boolean;
}

/** Reads the inside of `execution(public * shop.Orders.place*(*, ..))`. */
export function readExecution(scanner: Scanner): Matcher {
  scanner.accept('public ');
  readErasedType(scanner, 'the return type');
  const { name, owner, isExact } = readQualifiedMethod(scanner);
  scanner.expect('(');
  const parameters = readList(scanner, () => readErasedType(scanner, 'a parameter'));
  scanner.expect(')');
  const required = parameters.filter((parameter) => parameter !== ELLIPSIS).length;
  const hasArity = (arity: number): boolean =>
    required < parameters.length ? arity >= required : arity === required;
  const fits = nameTest(name);
  const hasName = (given: MethodName): boolean =>
    typeof given === 'string' ? fits(given) : name === '*';
  return {
    admitsName: name === '*' ? undefined : fits,
    admitsClass: owner && orSubtype(owner),
    filter: ({ targetClass, classes }) =>
      isExact && !orSubtype(owner!)(targetClass, classes) ? false : undefined,
    match: (method, subject) =>
      hasName(method.name) &&
      (hasArity(method.arity) || isArityHidden(method)) &&
      (!owner || isOwnedBy(owner, method, subject)),
  };
}

function readErasedType(scanner: Scanner, role: string): '*' {
  const start = scanner.position;
  if (readSegments(scanner, `'*' for ${role}`).join('.') === '*') return '*';
  const reason = 'JavaScript keeps no types or modifiers to match.';
  return scanner.fail(`Expected '*' for ${role}: ${reason}`, start);
}

function readQualifiedMethod(scanner: Scanner): QualifiedMethod {
  const readName = (): string => {
    scanner.expect('.');
    return scanner.read(/[\p{ID_Continue}$*]+/uy, 'a method name');
  };
  if (scanner.accept('(')) {
    if (scanner.sees('..') || scanner.sees(')'))
      scanner.fail('Expected a method name before this.');
    const owner = readTypePattern(scanner);
    scanner.expect(')');
    return { owner, name: readName() };
  }
  const segments = readSegments(scanner, 'a method name');
  const withSubtypes = scanner.accept('+');
  const name = withSubtypes ? readName() : segments.pop()!;
  if (segments.length === 0) return { name };
  const owner = withSubtypes ? orSubtype(named(segments)) : named(segments);
  return { name, owner, isExact: !hasWildcard(segments) };
}

/** A method belongs to the class that declares it, and to each ancestor that has it too. */
function isOwnedBy(owner: TypeTest, method: Method, { classes }: Subject): boolean {
  return keysOf(method.declaringClass).some(
    (key, index) =>
      // A token stands for an interface whose methods are not known, so it is taken to have all.
      (index === 0 || typeof key !== 'function' || hasMember(key, method.name)) &&
      owner(key, classes),
  );
}

/** An abstract method leaves no trace on the prototype, but can be declared. */
function hasMember(type: Class, name: MethodName): boolean {
  return name in type.prototype || classInfo(type).methods.has(name as string);
}
