import { sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { inspect, types } from 'node:util';
import type { Problem } from '../graph/description.js';
import { importCycleHint } from './import-cycle.js';
import { Interruption } from './phases.js';

type Thrown = Error & Partial<Problem> & { errors?: unknown; suppressed?: unknown };

const FOREIGN_FRAME = /node:|node_modules|<anonymous>\)$|\(index \d+\)$/;
/** The folder of Vernal's packages, which may be linked from outside `node_modules`. */
const PACKAGES = new URL('../..', import.meta.url).href;
const MAX_FRAMES = 5;

/** What was thrown, with its causes and the errors that came with it, as a problem. */
export function explain(thrown: unknown): Omit<Problem, 'severity'> {
  const { code, beanName, path } = Object(thrown) as Thrown;
  const folder = process.cwd() + sep;
  const message = narrate(thrown, new Set())
    .replaceAll(pathToFileURL(folder).href, '')
    .replaceAll(`(${folder}`, '(')
    .replaceAll(` ${folder}`, ' ');
  if (!isVernals(thrown)) return { code: 'APPLICATION_FAILED', path: [], message };
  return { code: code!, beanName, path: path ?? [], message };
}

/** As `explain`, with a hint if the application's files import each other. */
export function explainFailureToLoad(thrown: unknown): Omit<Problem, 'severity'> {
  const problem = explain(thrown);
  const { message = '', stack = '' } = Object(thrown) as Thrown;
  try {
    const hint = importCycleHint(message, ownFrames(stack).flatMap(fileOf));
    return hint ? { ...problem, message: `${problem.message}\n${hint}` } : problem;
  } catch {
    // A file or tsconfig that cannot be read must not hide the failure itself.
    return problem;
  }
}

/** Whether it is an ES module's syntax error, whose place Node tells only if nothing catches it. */
export function hidesItsPlace(thrown: unknown): boolean {
  const { stack = '' } = Object(thrown) as Thrown;
  return stack.startsWith('SyntaxError') && stack.includes('compileSourceTextModule');
}

function narrate(thrown: unknown, seen: Set<unknown>): string {
  seen.add(thrown);
  if (!(thrown instanceof Error) && !types.isNativeError(thrown)) return inspect(thrown);
  const { name, message, stack = '', cause, errors, suppressed } = thrown as Thrown;
  const related = (label: string, others: unknown): string[] =>
    (Array.isArray(others) ? others : [])
      .filter((other) => other !== undefined && !seen.has(other))
      .map((other) => `${label} ${narrate(other, seen)}`);
  // Vernal's errors say what is wrong and where, so a stack would only hide it.
  const own = isVernals(thrown)
    ? [message]
    : [`${name}: ${message}`, ...excerptIn(stack), ...placesIn(stack)];
  return [
    ...own,
    ...related('Caused by:', [cause]),
    ...related('-', errors),
    ...related('Also:', suppressed),
  ].join('\n');
}

/** For a module that does not parse, Node may put the place, the line and a caret before the stack. */
function excerptIn(stack: string): string[] {
  const [excerpt] = /^.+:\d+\n.*\n[ \t]*\^+$/m.exec(stack) ?? [];
  return excerpt ? [excerpt.replace(/^/gm, '  ')] : [];
}

/** The frames of the application's own code. */
function ownFrames(stack: string): string[] {
  const frames = stack.match(/(?<=^ +)at .*/gm) ?? [];
  return frames.filter((frame) => !FOREIGN_FRAME.test(frame) && !frame.includes(PACKAGES));
}

function placesIn(stack: string): string[] {
  return ownFrames(stack)
    .slice(0, MAX_FRAMES)
    .map((frame) => `  ${frame}`);
}

function fileOf(frame: string): string[] {
  const [, place] =
    /\((.+):\d+:\d+\)$/.exec(frame) ?? /^at (?:async )?(.+):\d+:\d+$/.exec(frame) ?? [];
  if (!place) return [];
  return [place.startsWith('file:') ? fileURLToPath(place) : place];
}

/** By the name of a superclass, since the application has its own copy of the classes. */
function isVernals(thrown: unknown): boolean {
  if (thrown instanceof Interruption) return true;
  for (let it = Object(thrown); it; it = Object.getPrototypeOf(it)) {
    if (it.constructor?.name === 'VernalError') return true;
  }
  return false;
}
