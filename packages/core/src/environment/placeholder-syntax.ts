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
  for (let start; (start = text.indexOf(prefix, position)) !== -1;) {
    const bodyStart = start + prefix.length;
    const end = findSuffix(text, bodyStart, syntax);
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

/** Bare brackets nest too, so that a default can hold JSON. */
function findSuffix(text: string, from: number, { prefix, suffix }: PlaceholderSyntax): number {
  const bracket = Object.hasOwn(OPENERS, suffix) ? OPENERS[suffix]! : prefix;
  const opener = prefix.endsWith(bracket) ? bracket : prefix;
  let depth = 0;
  for (let at = from; at < text.length; at++) {
    if (text.startsWith(suffix, at)) {
      if (depth-- === 0) return at;
      at += suffix.length - 1;
    } else if (text.startsWith(opener, at)) {
      depth++;
      at += opener.length - 1;
    }
  }
  return -1;
}
