import { VernalError } from '@vernal/core';

/** How many characters are shown on each side of the place in a long line. */
const SHOWN = 60;

/** The base of both kinds of expression error. Its message marks the place in the text. */
export abstract class ExpressionError extends VernalError {
  /** The text as its author wrote it. */
  readonly expression: string;
  /** The offset of the fault in `expression`, from 0. */
  readonly position: number;

  constructor(
    code: string,
    reason: string,
    place: { expression: string; position: number },
    options?: { cause?: unknown },
  ) {
    super(code, `${reason}\n${mark(place.expression, place.position)}`, options);
    this.expression = place.expression;
    this.position = place.position;
  }
}

/** The text is not an expression, or is too long or too deep. */
export class ExpressionParseError extends ExpressionError {
  override get name(): string {
    return 'ExpressionParseError';
  }
}

/** The expression has no value. If your own code threw, what it threw is the `cause`. */
export class ExpressionEvaluationError extends ExpressionError {
  override get name(): string {
    return 'ExpressionEvaluationError';
  }
}

export function parseError(
  expression: string,
  position: number,
  reason: string,
  code = 'EXPRESSION_SYNTAX',
): ExpressionParseError {
  return new ExpressionParseError(code, reason, { expression, position });
}

function mark(text: string, position: number): string {
  const linesBefore = text.slice(0, position).split('\n');
  let before = linesBefore.at(-1)!;
  let after = text.slice(position).split(/\r?\n/, 1)[0]!;
  if (before.length > SHOWN) before = `...${before.slice(-SHOWN)}`;
  if (after.length > SHOWN) after = `${after.slice(0, SHOWN)}...`;
  const label = text.includes('\n') ? `line ${linesBefore.length}: ` : '';
  const line = (label + before + after).replace(/\p{Cc}/gu, ' ');
  return `  ${line}\n  ${' '.repeat([...(label + before)].length)}^`;
}
