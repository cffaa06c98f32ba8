import type { Evaluation, Evaluator } from '../runtime/evaluation.js';
import type { Node } from '../syntax/tree.js';

/** How the code for one kind of node compiles that node's children. */
export interface Compiler {
  /** Whether the evaluation has a host, so that every read must go through `Evaluation.apply`. */
  readonly hosted: boolean;
  compile(node: Node): Evaluator;
}

export const itself: Evaluator = (self) => self;

/** What a link of a chain applies to. */
export function compileTarget(target: Node | undefined, compiler: Compiler): Evaluator {
  return target ? compiler.compile(target) : itself;
}

/** Evaluates the nodes from left to right into a new array. */
export function compileAll(
  nodes: readonly Node[],
  compiler: Compiler,
): (self: unknown, run: Evaluation) => unknown[] {
  const evaluators = nodes.map((node) => compiler.compile(node));
  return (self, run) => evaluators.map((evaluate) => evaluate(self, run));
}
