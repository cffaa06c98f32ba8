/** The marks of a placeholder. A `null` separator turns defaults off. */
export interface PlaceholderSyntax {
  readonly prefix: string;
  readonly suffix: string;
  readonly separator: string | null;
}

/** Plain text, or what stands between a placeholder's prefix and suffix. */
export type Part = string | { readonly body: string };

const ESCAPE = '\\';
const OPENERS: Readonly<Record<string, string>> = { '}': '{', ']': '[', ')': '(' };

/** Cuts text at its outermost placeholders. One that is escaped or never closed is plain text. */
export function splitPlaceholders(text: string, syntax: PlaceholderSyntax): Part[] {
  const { prefix, suffix } = syntax;
  const parts: Part[] = [];
  let plain = '';
  let position = 0;
  const unclosed = new Set<number>();
  for (let start; (start = text.indexOf(prefix, position)) !== -1;) {
    const bodyStart = start + prefix.length;
    const end = unclosed.has(bodyStart) ? -1 : findSuffix(text, bodyStart, syntax, unclosed);
    const isEscaped = end !== -1 && start > position && text[start - 1] === ESCAPE;
    plain += text.slice(position, isEscaped ? start - 1 : start);
    if (end === -1 || isEscaped) {
      plain += prefix;
      position = bodyStart;
    } else {
      parts.push(plain, { body: text.slice(bodyStart, end) });
      plain = '';
      position = end + suffix.length;
    }
  }
  return [...parts, plain + text.slice(position)];
}

/** Divides a placeholder's body at the first separator that is neither escaped nor nested. */
export function splitDefault(
  body: readonly Part[],
  separator: string | null,
): { key: Part[]; fallback?: Part[] } {
  const key: Part[] = [];
  for (const [index, part] of body.entries()) {
    if (typeof part !== 'string' || !separator) {
      key.push(part);
      continue;
    }
    let at = part.indexOf(separator);
    while (at > 0 && part[at - 1] === ESCAPE) at = part.indexOf(separator, at + separator.length);
    const head = at === -1 ? part : part.slice(0, at);
    key.push(head.split(ESCAPE + separator).join(separator));
    if (at === -1) continue;
    return { key, fallback: [part.slice(at + separator.length), ...body.slice(index + 1)] };
  }
  return { key };
}

/**
 * Bare brackets nest too, so that a default can hold JSON. A search that fails notes in `unclosed`
 * the other bodies that it found open, so that no text is gone through twice.
 */
function findSuffix(
  text: string,
  from: number,
  { prefix, suffix }: PlaceholderSyntax,
  unclosed: Set<number>,
): number {
  const bracket = Object.hasOwn(OPENERS, suffix) ? OPENERS[suffix]! : prefix;
  const opener = prefix.endsWith(bracket) ? bracket : prefix;
  const open: number[] = [];
  for (let at = from; at < text.length; at++) {
    if (text.startsWith(suffix, at)) {
      if (open.pop() === undefined) return at;
      at += suffix.length - 1;
    } else if (text.startsWith(opener, at)) {
      open.push(at + opener.length);
      at += opener.length - 1;
    }
  }
  for (const body of open) unclosed.add(body);
  return -1;
}
