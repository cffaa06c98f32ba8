import { join, toText } from '../runtime/conversions.js';
import type { Evaluation, Evaluator } from '../runtime/evaluation.js';

/** A `#{...}` of a template, and its offset. */
export interface Part {
  readonly at: number;
  readonly evaluate: Evaluator;
}

/** A lone part keeps its type. Otherwise all is joined as text, in which a null leaves no trace. */
export function compileTemplate(pieces: readonly (string | Part)[]): Evaluator {
  const [first = ''] = pieces;
  if (pieces.length <= 1) return typeof first === 'string' ? () => first : first.evaluate;
  return (self, run) =>
    join(run, pieces, '', (piece) =>
      typeof piece === 'string' ? piece : run.apply(piece.at, partText, piece.evaluate(self, run)),
    );
}

function partText(run: Evaluation, value: unknown): string {
  return value === null ? '' : toText(run, value);
}
