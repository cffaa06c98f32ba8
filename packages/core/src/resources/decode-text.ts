import { VernalError } from '../errors.js';

const SNIFFED_BYTES = 512;

/**
 * A file's text, without its byte-order mark. The mark decides the encoding. Without one, UTF-16 is
 * known by its zero bytes, and all else is in `encoding`, by default UTF-8. Bytes that are invalid
 * are refused, never replaced. `description` names the file in errors.
 */
export function decodeText(
  bytes: Uint8Array,
  options: { encoding?: string; description: string },
): string {
  const { encoding = 'utf-8', description } = options;
  const label = evidentEncoding(bytes) ?? encoding;
  const decoder = decoderFor(label, description);
  try {
    // Streaming avoids a shortcut in some Node releases that reads windows-1252 as ISO 8859-1.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    const line = firstInvalidLine(bytes, decoderFor(label, description));
    const reason = `${description}:${line} is not valid ${label.toUpperCase()}.`;
    throw new VernalError('INVALID_ENCODING', `${reason} Save it as UTF-8, or name its encoding.`);
  }
}

function evidentEncoding(bytes: Uint8Array): string | undefined {
  const startsWith = (...mark: number[]): boolean => mark.every((byte, at) => bytes[at] === byte);
  if (startsWith(0xef, 0xbb, 0xbf)) return 'utf-8';
  if (startsWith(0xff, 0xfe, 0, 0) || startsWith(0, 0, 0xfe, 0xff)) return 'utf-32';
  if (startsWith(0xff, 0xfe)) return 'utf-16le';
  if (startsWith(0xfe, 0xff)) return 'utf-16be';
  // In UTF-16 each ASCII character has a zero byte, always on the same side. Other text has none.
  const sample = bytes.subarray(0, SNIFFED_BYTES);
  const lean = sample.reduce((sum, byte, at) => (byte ? sum : sum + (at % 2 ? 1 : -1)), 0);
  if (Math.abs(lean) * 8 <= sample.length) return undefined;
  return lean > 0 ? 'utf-16le' : 'utf-16be';
}

type Decoder = InstanceType<typeof TextDecoder>;

export function decoderFor(label: string, description: string): Decoder {
  try {
    return new TextDecoder(label.replace(/^utf16/i, 'utf-16'), { fatal: true });
  } catch (cause) {
    const reason = `Cannot read ${description}: the encoding '${label}' is not supported.`;
    throw new VernalError('INVALID_ENCODING', reason, { cause });
  }
}

function firstInvalidLine(bytes: Uint8Array, decoder: Decoder): number {
  let valid = '';
  try {
    for (let at = 0; at < bytes.length; at++) {
      valid += decoder.decode(bytes.subarray(at, at + 1), { stream: true });
    }
  } catch {
    // The text so far ends at the fault.
  }
  return valid.split(/\r\n?|\n/).length;
}
