import { isDictionary } from '../runtime/collections.js';
import type { Evaluation, Evaluator } from '../runtime/evaluation.js';
import { fail, placed } from '../runtime/fault.js';
import { admit } from '../runtime/guard.js';
import { callMethod, finishRead, readIndex, readProperty } from '../runtime/members.js';
import { bareName, type Node } from '../syntax/tree.js';
import { compileAll, compileTarget, type Compiler } from './compiler.js';
import { fieldOf, load, type Field } from './fields.js';

const GLOBAL = globalThis;

export function compileProperty(node: Node<'property'>, compiler: Compiler): Evaluator {
  const { at, name, safe, target } = node;
  const field = compiler.hosted ? undefined : fieldOf(name);
  if (field && !target) return (self, run) => readField(self, field, run, at);
  const object = compileTarget(target, compiler);
  if (field && target && !safe) {
    const first = bareName(target);
    const firstField = first === undefined ? undefined : fieldOf(first);
    return firstField ? path(firstField, target.at, field, at) : step(object, field, at);
  }
  return (self, run) => {
    const value = object(self, run);
    if (safe && value === null) return null;
    return field ? readField(value, field, run, at) : readMember(value, name, run, at);
  };
}

function step(object: Evaluator, field: Field, at: number): Evaluator {
  return (self, run) => readField(object(self, run), field, run, at);
}

/** `a.b`, the commonest shape, in one closure. */
function path(first: Field, firstAt: number, second: Field, at: number): Evaluator {
  return (self, run) => readField(readField(self, first, run, firstAt), second, run, at);
}

/** Reads first and asks later: the checks are needed only for a result that is not plain data. */
function readField(target: unknown, field: Field, run: Evaluation, at: number): unknown {
  if (typeof target !== 'object' || target === null) return readMember(target, field.name, run, at);
  let value: unknown;
  try {
    value = load(target as Record<string, unknown>, field);
  } catch (thrown) {
    throw placed(thrown, at);
  }
  if (value !== undefined && typeof value !== 'function' && value !== GLOBAL) return value;
  return run.apply(at, finishRead, target, field.name, value);
}

export function readMember(target: unknown, name: string, run: Evaluation, at: number): unknown {
  if (!run.host || target !== run.root) return run.apply(at, readProperty, target, name);
  return findName(run, name, at, `No bean, and no object of the scope, is named '${name}'.`);
}

export function readElement(target: unknown, index: unknown, run: Evaluation, at: number): unknown {
  if (!run.host || target !== run.root) return run.apply(at, readIndex, target, index);
  return findName(run, index, at, 'No bean, and no object of the scope, has this name.');
}

function findName(run: Evaluation, name: unknown, at: number, reason: string): unknown {
  const value = typeof name === 'string' ? run.host!.findName(name) : undefined;
  return value === undefined ? fail('EXPRESSION_NOT_FOUND', reason, at) : admit(value, at);
}

/** Gives the index for a target. As in Spring, it sees the root, and a bare name is a map's key. */
export function compileKey({ at, index }: Node<'index'>, compiler: Compiler): Evaluator {
  const name = bareName(index);
  const evaluate = compiler.compile(index);
  return (target, run) => {
    if (target === null)
      fail('EXPRESSION_NULL_TARGET', "Cannot index null. '?.[' allows a null.", at);
    return name !== undefined && isDictionary(target) ? name : evaluate(run.root, run);
  };
}

export function compileIndex(node: Node<'index'>, compiler: Compiler): Evaluator {
  const { at, safe } = node;
  const object = compileTarget(node.target, compiler);
  const key = compileKey(node, compiler);
  return (self, run) => {
    const target = object(self, run);
    return safe && target === null ? null : readElement(target, key(target, run), run, at);
  };
}

export function compileMethod(node: Node<'method'>, compiler: Compiler): Evaluator {
  const { at, name, safe } = node;
  const object = compileTarget(node.target, compiler);
  const args = compileAll(node.args, compiler);
  return (self, run) => {
    const target = object(self, run);
    // As in Spring, the arguments are evaluated even if `?.` then skips the call.
    const values = args(run.scope, run);
    return safe && target === null ? null : run.apply(at, callMethod, target, name, values);
  };
}
