import { parseError } from '../errors.js';
import { pastLimit, type Limits } from '../limits.js';
import type { Evaluator } from '../runtime/evaluation.js';
import type { Node } from '../syntax/tree.js';
import { compileAssignment, compileIncrement } from './assignment.js';
import { compileList, compileLoop, compileMap } from './collections.js';
import type { Compiler } from './compiler.js';
import { compileIndex, compileMethod, compileProperty } from './navigation.js';
import { compileBinary, compileConditional, compileUnary } from './operators.js';
import {
  compileBean,
  compileFunction,
  compileNew,
  compileType,
  compileVariable,
} from './references.js';

const STRAIGHT: Node['kind'][] = ['property', 'binary', 'literal', 'conditional', 'unary'];

/** Turns the trees of one text into closures. */
export class TreeCompiler implements Compiler {
  /** Whether all that was compiled reads only from `#this`, and never asks for the root or scope. */
  isStraight = true;
  #depth = 0;

  constructor(
    readonly text: string,
    readonly limits: Limits,
    readonly hosted: boolean,
  ) {}

  compile(node: Node): Evaluator {
    // The parser reads a chain in a loop, so this is where its depth shows.
    if (++this.#depth > this.limits.maxDepth) {
      throw parseError(this.text, node.at, pastLimit(this.limits, 'maxDepth'), 'EXPRESSION_LIMIT');
    }
    this.isStraight &&= STRAIGHT.includes(node.kind);
    const evaluator = compileNode(node, this);
    this.#depth--;
    return evaluator;
  }
}

function compileNode(node: Node, compiler: Compiler): Evaluator {
  // prettier-ignore
  switch (node.kind) {
    case 'property': return compileProperty(node, compiler);
    case 'binary': return compileBinary(node, compiler);
    case 'literal': return constant(node.value);
    case 'conditional': return compileConditional(node, compiler);
    case 'unary': return compileUnary(node, compiler);
    case 'method': return compileMethod(node, compiler);
    case 'index': return compileIndex(node, compiler);
    case 'variable': return compileVariable(node);
    case 'function': return compileFunction(node, compiler);
    case 'bean': return compileBean(node);
    case 'type': return compileType(node);
    case 'new': return compileNew(node, compiler);
    case 'list': return compileList(node, compiler);
    case 'map': return compileMap(node, compiler);
    case 'loop': return compileLoop(node, compiler);
    case 'assign': return compileAssignment(node, compiler);
    case 'increment': return compileIncrement(node, compiler);
    case 'slot': return slot(node.index);
    case 'within': return within(compiler.compile(node.target), compiler.compile(node.body));
  }
}

function constant(value: unknown): Evaluator {
  return () => value;
}

function slot(index: number): Evaluator {
  return (_, run) => run.host!.slots[index];
}

function within(target: Evaluator, body: Evaluator): Evaluator {
  return (self, run) => body(target(self, run), run);
}
