import { decoderFor, decodeText } from '../resources/decode-text.js';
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
    const bytes = resource.readBytes();
    // A pipe does not say how long it is.
    if (bytes.length > limits.size) throw beyondLimit(description, 'size', limits);
    const isUtf8 =
      isEncodingShared && !!encoding && isUtf8Instead(bytes, decoderFor(encoding, description));
    return decodeText(bytes, { encoding: isUtf8 ? 'utf-8' : encoding, description });
  }
  const text = resource.readText(encoding);
  if (text.length > limits.size) throw beyondLimit(description, 'size', limits);
  return text;
}

/**
 * Text in a code page of one byte is all but never valid UTF-8 by chance. With more bytes to a
 * character, a word or two can be, so then it takes a few.
 */
function isUtf8Instead(bytes: Uint8Array, { encoding }: { encoding: string }): boolean {
  if (encoding.startsWith('utf-')) return false;
  const least = /^(?:gb|big5|euc|shift)/.test(encoding) ? 3 : 1;
  try {
    const text = new TextDecoder('utf-8', { fatal: true }).decode(bytes);
    return (text.match(least > 1 ? /[\u0800-\uffff]/g : /[^\0-\x7f]/g)?.length ?? 0) >= least;
  } catch {
    return false;
  }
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
