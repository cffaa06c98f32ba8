import { setEntry } from '../runtime/collections.js';
import { mismatch } from '../runtime/conversions.js';
import type { Evaluation, Evaluator } from '../runtime/evaluation.js';
import { fail, placed } from '../runtime/fault.js';
import { writeIndex, writeProperty } from '../runtime/members.js';
import type { Node } from '../syntax/tree.js';
import { compileTarget, type Compiler } from './compiler.js';
import { compileKey, readElement, readMember } from './navigation.js';
import { readVariable } from './references.js';

/** A variable, property or element whose object and key have been evaluated, once. */
interface Place {
  get(): unknown;
  set(value: unknown): void;
}

type Locator = (self: unknown, run: Evaluation) => Place;

export function compileAssignment(node: Node<'assign'>, compiler: Compiler): Evaluator {
  const locate = compilePlace(node.place, compiler);
  const evaluate = compiler.compile(node.value);
  return (self, run) => {
    run.requireTrust('Assignment', node.at);
    const place = locate(self, run);
    const value = evaluate(self, run);
    place.set(value);
    return value;
  };
}

export function compileIncrement(node: Node<'increment'>, compiler: Compiler): Evaluator {
  const { at, by, prefix } = node;
  const locate = compilePlace(node.place, compiler);
  return (self, run) => {
    run.requireTrust('Assignment', at);
    const place = locate(self, run);
    const old = place.get();
    if (typeof old !== 'number') return mismatch('a number', old, at);
    place.set(old + by);
    return prefix ? old + by : old;
  };
}

function compilePlace(node: Node, compiler: Compiler): Locator {
  if (node.kind === 'variable') return (_, run) => variablePlace(node, run);
  if (node.kind === 'property') return compilePropertyPlace(node, compiler);
  if (node.kind === 'index') return compileElementPlace(node, compiler);
  // It never runs, but its depth is checked like any other.
  compiler.compile(node);
  const reason = 'Only a variable, a property or an element can be assigned.';
  return () => fail('EXPRESSION_NOT_ASSIGNABLE', reason, node.at);
}

function variablePlace({ at, name }: Node<'variable'>, run: Evaluation): Place {
  return {
    get: () => readVariable(run, name, at),
    // Not through `apply`: a repeated evaluation starts with new variables, and must set them again.
    set(value) {
      try {
        setEntry(run, run.options.variables ?? (run.locals ??= {}), name, value);
      } catch (thrown) {
        throw placed(thrown, at);
      }
    },
  };
}

function compilePropertyPlace(node: Node<'property'>, compiler: Compiler): Locator {
  const { at, name, safe } = node;
  const object = compileTarget(node.target, compiler);
  return (self, run) => {
    const target = object(self, run);
    if (safe && target === null) return { get: () => null, set() {} };
    return {
      get: () => readMember(target, name, run, at),
      set: (value) => run.apply(at, writeProperty, target, name, value),
    };
  };
}

function compileElementPlace(node: Node<'index'>, compiler: Compiler): Locator {
  const { at } = node;
  const object = compileTarget(node.target, compiler);
  const key = compileKey(node, compiler);
  return (self, run) => {
    const target = object(self, run);
    const index = key(target, run);
    return {
      get: () => readElement(target, index, run, at),
      set: (value) => run.apply(at, writeIndex, target, index, value),
    };
  };
}
