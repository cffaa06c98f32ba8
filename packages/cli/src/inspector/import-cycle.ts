// Explains a failure to load that an import cycle may have caused. The imports are found by
// pattern, with no parser, which is enough for a hint.
import { readFileSync, statSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { createPathsMatcher } from 'get-tsconfig';
import { findTsconfig } from '../tsconfig.js';

/** An ES module that has not run yet has uninitialized exports, and a CommonJS module has none. */
const UNINITIALIZED = /^Cannot access '.+' before initialization/;
const MISSING = /\bundefined\b|is not a (function|constructor)/;

const IMPORT =
  /(?:^|;)\s*(?:import|export)\s*(?!\s|type\s)(?:[\w$*{},\s]*?\bfrom\s*)?['"](.+?)['"]|\brequire\(['"](.+?)['"]\)/gm;
const ENDINGS = ['', '.ts', '.tsx', '.js', '/index.ts', '/index.js'];

const FIX =
  'Move what they share to a file of its own, or name the class later, as in ' +
  '@Autowired(() => Orders) or inject: () => [Orders].';
const METADATA_FIX =
  "With emitDecoratorMetadata, a decorated member's type is read at once too: use 'import type'.";

/** A hint, if the message is a symptom of a cycle and one of `files`, the stack's, lies on one. */
export function importCycleHint(message: string, files: readonly string[]): string | undefined {
  if (!UNINITIALIZED.test(message) && !MISSING.test(message)) return undefined;
  for (const file of new Set(files)) {
    const cycle = cycleThrough(file);
    if (!cycle) continue;
    const chain = cycle.map((path) => relative('', path)).join(' -> ');
    const emitsMetadata = findTsconfig(file)?.config.compilerOptions?.emitDecoratorMetadata;
    return [
      `These files import each other, so one may run before what it needs is defined: ${chain}`,
      FIX,
      ...(emitsMetadata ? [METADATA_FIX] : []),
    ].join('\n');
  }
  return undefined;
}

/** The shortest chain of imports from the file back to itself. */
function cycleThrough(start: string): string[] | undefined {
  const chains = new Map([[start, [start]]]);
  for (const [file, chain] of chains) {
    for (const imported of importsOf(file)) {
      if (imported === start) return [...chain, start];
      if (!chains.has(imported)) chains.set(imported, [...chain, imported]);
    }
  }
  return undefined;
}

/** The files that a file imports by a relative path, or by one of its tsconfig's `paths`. */
function importsOf(file: string): string[] {
  if (!isFile(file)) return [];
  const project = findTsconfig(file);
  const aliased = project && createPathsMatcher(project);
  return [...readFileSync(file, 'utf8').matchAll(IMPORT)].flatMap(([, imported, required]) => {
    const name = imported ?? required!;
    const paths = name.startsWith('.') ? [resolve(dirname(file), name)] : (aliased?.(name) ?? []);
    const candidates = paths.flatMap((path) => [
      path.replace(/\.([cm]?)js(x?)$/, '.$1ts$2'),
      ...ENDINGS.map((ending) => path + ending),
    ]);
    return candidates.map((path) => resolve(path)).find(isFile) ?? [];
  });
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
