import { didYouMean } from '@vernal/core/internal';
import { describe } from '../runtime/collections.js';
import type { Evaluation, Evaluator } from '../runtime/evaluation.js';
import { fail, placed } from '../runtime/fault.js';
import { admit } from '../runtime/guard.js';
import { callFunction, construct } from '../runtime/members.js';
import type { Node } from '../syntax/tree.js';
import { compileAll, itself, type Compiler } from './compiler.js';

function own<T>(table: Record<string, T> | undefined, name: string): T | undefined {
  return table && Object.hasOwn(table, name) ? table[name] : undefined;
}

function notFound(reason: string, name: string, table: object | undefined, at: number): never {
  const hint = didYouMean(name, Object.keys(table ?? {}));
  return fail('EXPRESSION_NOT_FOUND', hint ? `${reason} ${hint}` : reason, at);
}

/** A variable that was never set is null, as in Spring. */
export function readVariable(run: Evaluation, name: string, at: number): unknown {
  try {
    return admit(own(run.options.variables ?? run.locals, name));
  } catch (thrown) {
    throw placed(thrown, at);
  }
}

export function compileVariable({ at, name }: Node<'variable'>): Evaluator {
  if (name === 'this') return itself;
  if (name === 'root') return (_, run) => run.root;
  return (_, run) => readVariable(run, name, at);
}

export function compileFunction(node: Node<'function'>, compiler: Compiler): Evaluator {
  const { at, name } = node;
  const args = compileAll(node.args, compiler);
  return (self, run) => {
    const fn = own(run.options.functions, name) ?? functionInVariable(run, name, at);
    return run.apply(at, callFunction, fn, args(self, run), undefined);
  };
}

function functionInVariable(run: Evaluation, name: string, at: number): unknown {
  const value = readVariable(run, name, at);
  if (value === null) notFound(`There is no function #${name}.`, name, run.options.functions, at);
  if (typeof value !== 'function') {
    fail('EXPRESSION_TYPE_MISMATCH', `#${name} is ${describe(value)}, not a function.`, at);
  }
  run.requireTrust(`Calling #${name}, which is a variable and not one of the 'functions',`, at);
  return value;
}

export function compileBean({ at, name }: Node<'bean'>): Evaluator {
  return (_, run) => {
    const { beans } = run.options;
    if (!beans) fail('EXPRESSION_NOT_FOUND', `The bean '${name}' needs the option 'beans'.`, at);
    try {
      const bean = beans.getBean(name);
      return bean === undefined
        ? fail('EXPRESSION_NOT_FOUND', `No bean is named '${name}'.`)
        : admit(bean);
    } catch (thrown) {
      throw placed(thrown, at);
    }
  };
}

export function compileType({ at, name }: { at: number; name: string }): Evaluator {
  return (_, run) => {
    const { types } = run.options;
    const type = own(types, name) ?? run.host?.findType(name);
    if (type) return admit(type, at);
    const option = run.host ? 'classes' : 'types';
    return notFound(`The option '${option}' has no type named '${name}'.`, name, types, at);
  };
}

export function compileNew(node: Node<'new'>, compiler: Compiler): Evaluator {
  const { at } = node;
  const type = compileType(node);
  const args = compileAll(node.args, compiler);
  return (self, run) => {
    run.requireTrust("'new'", at);
    return run.apply(at, construct, type(self, run), args(self, run));
  };
}
