import { statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { createFilesMatcher, getTsconfig, parseTsconfig, type TsConfigResult } from 'get-tsconfig';

export function readTsconfig(path: string): TsConfigResult {
  return { path, config: parseTsconfig(path) };
}

export function includes(project: TsConfigResult, file: string): boolean {
  return createFilesMatcher(project)(file) !== undefined;
}

/** The nearest tsconfig.json, or the project that it refers to, if only that includes the file. */
export function findTsconfig(file: string): TsConfigResult | undefined {
  const nearest = getTsconfig(dirname(file));
  if (!nearest) return undefined;
  const includesFile = (project: TsConfigResult): boolean => includes(project, file);
  if (includesFile(nearest)) return nearest;
  const referenced = (nearest.config.references ?? []).map(({ path }) => {
    const target = resolve(dirname(nearest.path), path);
    return readTsconfig(statSync(target).isDirectory() ? join(target, 'tsconfig.json') : target);
  });
  return referenced.find(includesFile) ?? nearest;
}
