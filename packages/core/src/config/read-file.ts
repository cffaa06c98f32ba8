import { decodeText } from '../resources/decode-text.js';
import { FILE_ACCESS, FileResource, type Resource } from '../resources/resource.js';
import { requireBuiltIn } from '../support/node.js';
import { beyondLimit, type Limits } from './limits.js';

/** How files are read. */
export interface ReadOptions {
  readonly limits: Limits;
  readonly encoding?: string | undefined;
  /** The encoding is for several files, of which some may be UTF-8 all the same. */
  readonly isEncodingShared?: boolean;
}

/** A file's text. One that is too large is refused before it is read. */
export function readText(resource: Resource, options: ReadOptions): string {
  const { limits, encoding, isEncodingShared } = options;
  const { description } = resource;
  if (resource instanceof FileResource) {
    if ((statOf(resource.url)?.size ?? 0) > limits.size)
      throw beyondLimit(description, 'size', limits);
    return decodeText(resource.readBytes(), { encoding, description, isEncodingShared });
  }
  const text = resource.readText(encoding);
  if (text.length > limits.size) throw beyondLimit(description, 'size', limits);
  return text;
}

export function isFolder(path: string | URL): boolean {
  return statOf(path)?.isDirectory() ?? false;
}

/** Follows links. What cannot be looked at has its fault reported when it is read. */
export function statOf(path: string | URL): import('node:fs').Stats | undefined {
  try {
    return requireBuiltIn('node:fs', FILE_ACCESS).statSync(path);
  } catch {
    return undefined;
  }
}
