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

  constructor(
    readonly text: string,
    evaluate: Evaluator,
    limits: Limits,
  ) {
    this.#evaluate = evaluate;
    this.#limits = limits;
  }

  getValue(root: unknown = null, options?: EvaluationOptions): unknown {
    try {
      return this.#evaluate(
        root,
        new Evaluation(root, options ?? NO_OPTIONS, this.#limits, undefined),
      );
    } catch (thrown) {
      throw evaluationFailure(thrown, this.text);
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
  if (options !== undefined) checkOptions(options, ['template', 'limits'], 'option');
  const limits = resolveLimits(options?.limits);
  const parser = new Parser(text, limits);
  const compiler = new TreeCompiler(text, limits, false);
  try {
    const evaluate = options?.template
      ? compileTemplate(readTemplate(text, parser, compiler))
      : compiler.compile(parser.parseAll());
    return new CompiledExpression(text, evaluate, limits);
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
