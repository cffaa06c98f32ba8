import type { TsConfigResult } from 'get-tsconfig';
import { findTsconfig, includes } from '../../tsconfig.js';
import { compileProject, TYPESCRIPT_FILE, type CompiledFile } from './compile.js';

/** Plain data, since the module hooks may run on another thread. */
export interface Sources {
  /** The entry's project. It also stands in for a file that no other project includes. */
  readonly project: TsConfigResult | undefined;
  /** By real path. */
  readonly compiled: Map<string, CompiledFile>;
}

/** tsx knows no types, so it would leave this metadata out, and the wiring with it. */
function needsCompiler(project: TsConfigResult | undefined): project is TsConfigResult {
  return project?.config.compilerOptions?.emitDecoratorMetadata === true;
}

export function sourcesOf(project: TsConfigResult | undefined, root: string): Sources {
  const compiled = needsCompiler(project) ? compileProject(project.path, root) : new Map();
  return { project, compiled };
}

/**
 * The file's JavaScript, unless tsx can compile it. A file outside the entry's project, as in a
 * linked package, has its own project compiled when it is first asked for.
 */
export function findCompiled(
  { project, compiled }: Sources,
  path: string,
): CompiledFile | undefined {
  if (compiled.has(path) || !TYPESCRIPT_FILE.test(path)) return compiled.get(path);
  if (project && includes(project, path)) return undefined;
  const nearest = findTsconfig(path);
  const owner = nearest && includes(nearest, path) ? nearest : project;
  if (!needsCompiler(owner)) return undefined;
  for (const [other, file] of compileProject(owner.path, path)) {
    if (!compiled.has(other)) compiled.set(other, file);
  }
  return compiled.get(path);
}
