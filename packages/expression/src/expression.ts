import { VernalError } from '@vernal/core';
import { evaluationFailure, parseFailure } from './boundary.js';
import { TreeCompiler } from './compile/compile.js';
import { compileTemplate, type Part } from './compile/template.js';
import { checkOptions, resolveLimits, type ExpressionLimits, type Limits } from './limits.js';
import { describe } from './runtime/collections.js';
import { Evaluation, type EvaluationOptions, type Evaluator } from './runtime/evaluation.js';
import { Parser } from './syntax/parser.js';

/** How a text is read. */
export interface ParseOptions {
  /** Reads it as literal text with `#{...}` parts. Default: `false`. */
  readonly template?: boolean;
  /** They hold for parsing, and for every evaluation. */
  readonly limits?: ExpressionLimits;
}

/** A parsed expression. It keeps no state, so one can serve any number of evaluations. */
export interface Expression {
  /** The text that it was parsed from. */
  readonly text: string;
  /**
   * Evaluates it, with bare names read from `root`. Where JavaScript has `undefined`, it has null.
   * @throws ExpressionEvaluationError
   */
  getValue(root?: unknown, options?: EvaluationOptions): unknown;
}

const NO_OPTIONS: EvaluationOptions = {};

class CompiledExpression implements Expression {
  readonly #evaluate: Evaluator;
  readonly #limits: Limits;
  /**
   * A straight expression needs an `Evaluation` only to count work and to report a fault. One serves
   * every call with no options, which then allocates nothing, until a call leaves a trace in it.
   */
  #shared: Evaluation | undefined;

  constructor(
    readonly text: string,
    evaluate: Evaluator,
    { limits, isStraight }: TreeCompiler,
  ) {
    this.#evaluate = evaluate;
    this.#limits = limits;
    if (isStraight) this.#shared = new Evaluation(null, NO_OPTIONS, limits, undefined);
  }

  getValue(root: unknown = null, options?: EvaluationOptions): unknown {
    const run =
      (options === undefined ? this.#shared : undefined) ??
      new Evaluation(root, options ?? NO_OPTIONS, this.#limits, undefined);
    try {
      return this.#evaluate(root, run);
    } catch (thrown) {
      throw evaluationFailure(thrown, this.text);
    } finally {
      if (run.steps > 0 || run.sizes !== undefined) this.#shared = undefined;
    }
  }
}

/**
 * Parses an expression once, into closures.
 * @throws ExpressionParseError
 */
export function parseExpression(text: string, options?: ParseOptions): Expression {
  if (typeof text !== 'string') {
    throw new VernalError('INVALID_ARGUMENT', `An expression is a string, not ${describe(text)}.`);
  }
  if (options !== undefined) checkOptions('parseExpression', options, ['template', 'limits']);
  const limits = resolveLimits(options?.limits);
  const parser = new Parser(text, limits);
  const compiler = new TreeCompiler(text, limits, false);
  try {
    const evaluate = options?.template
      ? compileTemplate(readTemplate(text, parser, compiler))
      : compiler.compile(parser.parseAll());
    return new CompiledExpression(text, evaluate, compiler);
  } catch (thrown) {
    throw parseFailure(thrown, text);
  }
}

function readTemplate(text: string, parser: Parser, compiler: TreeCompiler): (string | Part)[] {
  const pieces: (string | Part)[] = [];
  let from = 0;
  for (let at = text.indexOf('#{'); at >= 0; at = text.indexOf('#{', from)) {
    const { node, end } = parser.parsePart(at);
    pieces.push(text.slice(from, at), { at, evaluate: compiler.compile(node) });
    from = end;
  }
  return [...pieces, text.slice(from)].filter((piece) => piece !== '');
}
