/** Text that stands as it is, or a run of a pattern's own symbols. */
export type PatternPart = string | { readonly symbols: string };

/** Cuts a number or date pattern into parts. `'...'` quotes text, and `''` is an apostrophe. */
export function patternParts(pattern: string, symbols: RegExp): PatternPart[] {
  const token = new RegExp(`(?<symbols>${symbols.source})|''|'(?<quoted>(?:[^']|'')*)'?|.`, 'gs');
  return Array.from(pattern.matchAll(token), ({ 0: text, groups }) => {
    if (groups!.symbols !== undefined) return { symbols: text };
    return (groups!.quoted ?? text).replaceAll("''", "'");
  });
}
