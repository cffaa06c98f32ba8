import { findAnnotations, VernalError, type Class, type FoundAnnotation } from '@vernal/core';
import { parseExpression } from '@vernal/expression';
import { ANNOTATIONS, type Marking } from './annotations.js';
import { keyOf, keyOfArguments } from './keys.js';
import { explained, invalidArgument, millisecondsOf, placed, type Resolve } from './options.js';

type Kind = keyof typeof ANNOTATIONS;

/** An option that depends on the call, from a function or an expression. */
type Evaluate<T = unknown> = (args: unknown[], result?: unknown) => T;

/** One use of an annotation, checked and ready to run. */
export interface Operation {
  readonly kind: Kind;
  /** Names the use in messages. */
  readonly subject: string;
  readonly cache: string;
  /** Absent if the operation concerns all entries. */
  readonly key: Evaluate<string> | undefined;
  readonly hasDefaultKey: boolean;
  /** Whether the key reads `#result`, and so cannot be made before the method has run. */
  readonly keyNeedsResult: boolean;
  readonly condition: Evaluate | undefined;
  readonly unless: Evaluate | undefined;
  readonly ttl: number | undefined;
}

/** The operations of a class by method. An override with no annotation has those that it overrides. */
export function operationsOf(type: Class, resolve: Resolve): Map<string | symbol, Operation[]> {
  const methods = new Map<string | symbol, Operation[]>();
  for (const kind of Object.keys(ANNOTATIONS) as Kind[]) {
    for (const use of findAnnotations(type, ANNOTATIONS[kind])) {
      const subject = showUse(kind, use);
      if (!use.member) throw invalidOperation(`${subject}: Mark each method, not the class.`);
      const { name } = use.member;
      if (isMarkedAgain(type, use.declaredBy, name)) continue;
      const operation = readOperation(kind, subject, use.options, resolve);
      const others = methods.get(name) ?? [];
      checkCombination(operation, others);
      methods.set(name, [...others, operation]);
    }
  }
  return methods;
}

/** Whether a class below `declaredBy` gives the method annotations of its own. */
function isMarkedAgain(type: Class, declaredBy: Class, name: string | symbol): boolean {
  return Object.values(ANNOTATIONS).some((annotation) =>
    findAnnotations(type, annotation).some(
      (use) => use.member?.name === name && use.declaredBy.prototype instanceof declaredBy,
    ),
  );
}

function showUse(kind: Kind, { options, declaredBy, member }: FoundAnnotation<Marking>): string {
  const place = `${declaredBy.name}${member ? `.${String(member.name)}` : ''}`;
  return `@${ANNOTATIONS[kind].annotationName}('${options.cache}') on ${place}`;
}

/** A hit does not run the method, so it is unclear what else that call should do. */
function checkCombination(operation: Operation, others: readonly Operation[]): void {
  if (others[0]?.kind !== 'load') return;
  throw invalidOperation(
    `${operation.subject}: A @Cacheable method can have no other cache annotation.`,
  );
}

function readOperation(kind: Kind, subject: string, marking: Marking, resolve: Resolve): Operation {
  const { cache, allEntries = false } = marking;
  if (typeof allEntries !== 'boolean') {
    throw invalidArgument(`${subject}: 'allEntries' must be a boolean.`);
  }
  if (allEntries && marking.key !== undefined) {
    throw invalidOperation(`${subject}: Give 'key' or 'allEntries', not both.`);
  }
  const read = (option: 'key' | 'condition' | 'unless', hasResult: boolean): Evaluate | undefined =>
    explained(`${subject}, in '${option}'`, () => {
      const given = marking[option];
      if (given === undefined) return undefined;
      if (typeof given === 'string') return compile(given, hasResult);
      if (typeof given !== 'function') throw invalidArgument('Give a function or an expression.');
      return option === 'unless'
        ? (args, result) => given(result, ...args)
        : (args) => (given as (...args: unknown[]) => unknown)(...args);
    });
  const key = read('key', kind !== 'load');
  const ttl = marking.ttl;
  return {
    kind,
    subject,
    cache,
    key: allEntries ? undefined : keyMaker(subject, key),
    hasDefaultKey: !key && !allEntries,
    keyNeedsResult: typeof marking.key === 'string' && variablesIn(marking.key).includes('result'),
    condition: test(`${subject}, in 'condition'`, read('condition', false)),
    unless: test(`${subject}, in 'unless'`, read('unless', true)),
    ttl: ttl === undefined ? undefined : millisecondsOf(`${subject}, in 'ttl'`, ttl, resolve),
  };
}

function keyMaker(subject: string, key: Evaluate | undefined): Evaluate<string> {
  return (args, result) => {
    try {
      if (!key) return keyOfArguments(args);
      const value = key(args, result);
      if (value !== undefined && value !== null) return keyOf(value);
      // It is nearly always a misspelt property, and all calls would then share one entry.
      throw new VernalError('INVALID_CACHE_KEY', `The option 'key' gave ${value}.`);
    } catch (error) {
      throw placed(subject, error);
    }
  };
}

/** Only a boolean will do: a promise, for one, would always count as true. */
function test(subject: string, evaluate: Evaluate | undefined): Evaluate | undefined {
  if (!evaluate) return undefined;
  return (args, result) =>
    explained(subject, () => {
      const answer = evaluate(args, result);
      if (typeof answer === 'boolean') return answer;
      throw invalidOperation(
        `It must give a boolean, not ${answer === null ? 'null' : typeof answer}.`,
      );
    });
}

/** An unknown variable would be null in every call, so it is refused here. */
function compile(text: string, hasResult: boolean): Evaluate {
  const expression = parseExpression(text);
  const positions: [name: string, position: number][] = [];
  for (const name of new Set(variablesIn(text))) {
    // The usual two are in a literal below, which is faster than adding them by name.
    if (name === 'a0' || name === 'a1') continue;
    if (/^[ap]\d+$/.test(name)) positions.push([name, Number(name.slice(1))]);
    else if (name === 'result' ? !hasResult : name !== 'root' && name !== 'this') {
      const known = `The arguments are #a0, #a1 and so on${hasResult ? ', and the result is #result' : ''}.`;
      throw invalidOperation(`#${name} is not known here. ${known}`);
    }
  }
  return (args, result) => {
    const variables: Record<string, unknown> = { result, a0: args[0], a1: args[1] };
    for (const [name, position] of positions) variables[name] = args[position];
    return expression.getValue({ args }, { variables, trusted: true });
  };
}

function variablesIn(expression: string): string[] {
  const tokens = expression.matchAll(/'[^']*'|"[^"]*"|#\s*([\p{ID_Continue}$]+)/gu);
  return [...tokens].flatMap(([, name]) => name ?? []);
}

export function invalidOperation(message: string): VernalError {
  return new VernalError('INVALID_CACHE_OPERATION', message);
}
