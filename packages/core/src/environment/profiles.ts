import { trim } from '../conversion/text.js';
import { VernalError } from '../errors.js';

const DEEPEST_NESTING = 256;

/**
 * Evaluates a profile expression: names joined by `&` or by `|`, with `!` and parentheses. All of
 * it is read whatever the outcome, so a malformed one is refused under every profile.
 */
export function matchesProfiles(expression: string, isActive: (name: string) => boolean): boolean {
  const refuse = (reason: string): never => {
    const message = `The profile expression '${expression}' is malformed: ${reason}.`;
    throw new VernalError('INVALID_PROFILE', message);
  };
  if (typeof expression !== 'string') refuse('it must be text');
  const tokens = expression
    .split(/([()&|!])/)
    .map(trim)
    .filter(Boolean);
  let position = 0;

  function operand(depth: number): boolean {
    if (depth > DEEPEST_NESTING) refuse('it is nested too deeply');
    const token = tokens[position++] ?? refuse('a name is missing at the end');
    if (token === '!') return !operand(depth + 1);
    if (token === '(') return group(depth + 1, ')');
    return /[)&|]/.test(token) ? refuse(`a name is missing before '${token}'`) : isActive(token);
  }

  function group(depth: number, end?: string): boolean {
    const values = [operand(depth)];
    const operator = tokens[position];
    for (let token; (token = tokens[position++]) !== end;) {
      if (token === undefined) refuse("a ')' is missing");
      if (token === ')') refuse("a '(' is missing");
      if (token !== '&' && token !== '|') refuse(`'&' or '|' is missing before '${token}'`);
      if (token !== operator) refuse("'&' and '|' can be mixed only with parentheses");
      values.push(operand(depth));
    }
    return operator === '|' ? values.includes(true) : !values.includes(false);
  }

  return group(0);
}

/** The names without repeats. Refuses one that no expression could ever match. */
export function checkedProfiles(names: readonly string[]): string[] {
  if (!Array.isArray(names)) {
    throw new VernalError('INVALID_PROFILE', "Give profiles as a list, as in ['dev'].");
  }
  for (const name of names) {
    if (typeof name === 'string' && /^[^()&|!,]+$/.test(name) && name === trim(name)) continue;
    const rule = 'It is text with no space at either end, and none of ( ) & | ! or a comma.';
    throw new VernalError('INVALID_PROFILE', `'${name}' cannot be a profile's name. ${rule}`);
  }
  return [...new Set(names)];
}
