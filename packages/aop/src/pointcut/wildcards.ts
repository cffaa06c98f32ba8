/**
 * Matches items against a pattern in which `gap` stands for any run of them. It goes back only to
 * the latest gap, so that no pattern takes more than quadratic time, as a regular expression could.
 */
export function matchesSequence<Part, Item>(
  pattern: ArrayLike<Part>,
  items: ArrayLike<Item>,
  gap: Part,
  fits: (part: Part, item: Item) => boolean,
): boolean {
  let part = 0;
  let item = 0;
  let lastGap = -1;
  let gapEnd = 0;
  while (item < items.length) {
    if (pattern[part] === gap) {
      lastGap = part++;
      gapEnd = item;
    } else if (part < pattern.length && fits(pattern[part]!, items[item]!)) {
      part++;
      item++;
    } else if (lastGap >= 0) {
      part = lastGap + 1;
      item = ++gapEnd;
    } else {
      return false;
    }
  }
  while (pattern[part] === gap) part++;
  return part === pattern.length;
}

/** Matches a name against a pattern in which `*` stands for any characters. */
export function matchesName(pattern: string, name: string): boolean {
  return matchesSequence(pattern, name, '*', Object.is);
}

/** `matchesName` for one pattern and many names, most of which differ at the start or the end. */
export function nameTest(pattern: string): (name: string) => boolean {
  const parts = pattern.split('*');
  if (parts.length === 1) return (name) => name === pattern;
  const [start, end] = [parts[0]!, parts.at(-1)!];
  return (name) => name.startsWith(start) && name.endsWith(end) && matchesName(pattern, name);
}
