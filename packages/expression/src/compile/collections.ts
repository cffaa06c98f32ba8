import {
  entriesOf,
  Entry,
  fromEntries,
  isDictionary,
  isList,
  itemsOf,
} from '../runtime/collections.js';
import { mismatch } from '../runtime/conversions.js';
import type { Evaluation, Evaluator } from '../runtime/evaluation.js';
import { fail } from '../runtime/fault.js';
import type { Node } from '../syntax/tree.js';
import { compileAll, compileTarget, type Compiler } from './compiler.js';

// A new list or map passes through `apply`, so that an evaluation which is repeated goes on with
// the same object: a call that is not repeated may have changed it, or kept it.

function newList(run: Evaluation, items: unknown[], at: number): unknown {
  return run.built(run.apply(at, keep, items), items, at);
}

function keep(_run: Evaluation, items: unknown[]): unknown[] {
  // The original stays as it is, to be measured.
  return items.slice();
}

function newMap(run: Evaluation, entries: Entry[], like: unknown, at: number): unknown {
  const values = entries.flatMap(({ key, value }) => [key, value]);
  return run.built(run.apply(at, toMap, entries, like), values, at);
}

function toMap(run: Evaluation, entries: Entry[], like: unknown): unknown {
  for (const { key } of entries) if (typeof key === 'string') run.spendOnBulk(key.length);
  return fromEntries(entries, like);
}

export function compileList({ at, items }: Node<'list'>, compiler: Compiler): Evaluator {
  const values = compileAll(items, compiler);
  return (self, run) => newList(run, values(self, run), at);
}

export function compileMap({ at, keys, values }: Node<'map'>, compiler: Compiler): Evaluator {
  const pairs = keys.map(
    (key, i) => [compiler.compile(key), compiler.compile(values[i]!)] as const,
  );
  return (self, run) => {
    const entries = pairs.map(([key, value]) => new Entry(key(self, run), value(self, run)));
    return newMap(run, entries, undefined, at);
  };
}

/** Selection and projection: the only loops, and so the only nodes that count their own steps. */
export function compileLoop(node: Node<'loop'>, compiler: Compiler): Evaluator {
  const { at, mode, safe, weight } = node;
  const source = compileTarget(node.target, compiler);
  const body = compiler.compile(node.body);

  const visit = (element: unknown, run: Evaluation): unknown => {
    run.spend(weight, at);
    const outer = run.scope;
    const value = body((run.scope = element), run);
    run.scope = outer;
    return value;
  };

  const select = (elements: unknown[], run: Evaluation): unknown[] => {
    const chosen: unknown[] = [];
    for (const element of elements) {
      const verdict = visit(element, run);
      if (typeof verdict !== 'boolean') mismatch('a boolean', verdict, node.body.at);
      if (verdict) chosen.push(element);
      if (verdict && mode === '^[') break;
    }
    return mode === '$[' ? chosen.slice(-1) : chosen;
  };

  return (self, run) => {
    const target = source(self, run);
    if (safe && target === null) return null;
    const elements = run.apply(at, elementsOf, target);
    if (mode === '![')
      return newList(
        run,
        elements.map((element) => visit(element, run)),
        at,
      );
    const chosen = select(elements, run);
    if (mode !== '?[' && chosen.length === 0) return null;
    if (!isList(target)) return newMap(run, chosen as Entry[], target, at);
    return mode === '?[' ? newList(run, chosen, at) : chosen[0];
  };
}

function elementsOf(run: Evaluation, target: unknown): unknown[] {
  if (isList(target)) return itemsOf(run, target);
  if (isDictionary(target))
    return entriesOf(run, target).map((entry) => run.built(entry, [entry.key, entry.value]));
  if (target !== null) mismatch('a list or a map', target);
  return fail('EXPRESSION_NULL_TARGET', "Cannot select or project from null. '?.' allows a null.");
}
