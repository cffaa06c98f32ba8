import { Matcher, type Captures } from '../regex/matcher.js';
import { compilePattern, type Pattern } from '../regex/program.js';
import { join } from './conversions.js';
import type { Evaluation } from './evaluation.js';
import { fail } from './fault.js';

/** A separator with no operator in it, which needs no matcher. */
const PLAIN_CHARACTER = /^[^\\^$.|?*+()[\]{}]$/;

/** Whether the pattern matches the whole text. */
export function matches(run: Evaluation, text: string, source: string): boolean {
  run.requireTrust("'matches'");
  return new Matcher(patternOf(run, source), text, run).matchesAll();
}

/** Java's `split`: no captured groups, no empty strings at the end. */
export function split(run: Evaluation, text: string, source: string): string[] {
  const pieces = PLAIN_CHARACTER.test(source) ? text.split(source) : cut(run, text, source);
  run.spend(pieces.length);
  run.spendOnBulk(text.length);
  if (pieces.length > 1) while (pieces.at(-1) === '') pieces.pop();
  return run.built(pieces, pieces);
}

function cut(run: Evaluation, text: string, source: string): string[] {
  const pieces: string[] = [];
  let from = 0;
  for (const [start, end] of new Matcher(patternOf(run, source), text, run).findAll()) {
    if (end === 0) continue;
    pieces.push(text.slice(from, start));
    from = end!;
  }
  pieces.push(text.slice(from));
  return pieces;
}

/** Java's `replaceAll`: `$1` and `${name}` are groups, and a backslash quotes a character. */
export function replaceAll(run: Evaluation, text: string, source: string, by: string): string {
  const pattern = patternOf(run, source);
  const pieces: string[] = [];
  let from = 0;
  for (const captures of new Matcher(pattern, text, run).findAll()) {
    run.spend(by.length);
    pieces.push(text.slice(from, captures[0]), expand(run, by, pattern, text, captures));
    from = captures[1]!;
  }
  pieces.push(text.slice(from));
  return join(run, pieces, '', String);
}

function expand(
  run: Evaluation,
  by: string,
  pattern: Pattern,
  text: string,
  found: Captures,
): string {
  let length = 0;
  return by.replace(/\\(.?)|\$(?:\{(\w+)\}|(\d+))?/gs, (_, quoted, name, digits = '') => {
    if (quoted) return quoted;
    // Digits belong to the number for as long as there is such a group.
    let used = 1;
    while (used < digits.length && Number(digits.slice(0, used + 1)) < pattern.groups) used++;
    const group = digits ? Number(digits.slice(0, used)) : pattern.names.get(name);
    if (group === undefined || group >= pattern.groups) {
      const reason =
        "In a replacement, '$' needs a group of the pattern, and '\\' a character to quote.";
      return fail('EXPRESSION_INVALID_PATTERN', reason);
    }
    const piece = text.slice(Math.max(0, found[2 * group]!), Math.max(0, found[2 * group + 1]!));
    if ((length += piece.length) > run.limits.maxResultSize) run.refuse('maxResultSize');
    run.spendOnBulk(piece.length);
    return piece + digits.slice(used);
  });
}

const CACHED = 64;
let cache: Map<string, Pattern> | undefined;

function patternOf(run: Evaluation, source: string): Pattern {
  cache ??= new Map();
  let pattern = cache.get(source);
  if (!pattern) {
    pattern = compilePattern(source, (reason) => fail('EXPRESSION_INVALID_PATTERN', reason));
    if (cache.size === CACHED) cache.delete(cache.keys().next().value!);
    cache.set(source, pattern);
  }
  // Charged to each evaluation once, cached or not, so that a limit never depends on what ran before.
  if (run.patterns?.has(pattern) !== true) {
    run.spend(pattern.cost);
    (run.patterns ??= new Set()).add(pattern);
  }
  return pattern;
}
