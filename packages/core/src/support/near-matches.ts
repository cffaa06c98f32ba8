const LONGEST_COMPARED = 200;

/** Up to three candidates that `wanted` may be a misspelling of, nearest first. */
function nearMatches(wanted: string, candidates: Iterable<string>): string[] {
  if (wanted.length > LONGEST_COMPARED) return [];
  const limit = Math.min(3, Math.floor(wanted.length / 3));
  const lowered = wanted.toLowerCase();
  const near: { candidate: string; distance: number }[] = [];
  for (const candidate of new Set(candidates)) {
    if (candidate === wanted || Math.abs(candidate.length - wanted.length) > limit) continue;
    const distance = editDistance(lowered, candidate.toLowerCase());
    if (distance <= limit) near.push({ candidate, distance });
  }
  near.sort((a, b) => a.distance - b.distance);
  return near
    .filter(({ distance }) => distance === near[0]?.distance)
    .slice(0, 3)
    .map(({ candidate }) => candidate);
}

/** `Did you mean 'a' or 'b'?`, or nothing if no candidate is near. */
export function didYouMean(wanted: string, candidates: Iterable<string>): string | undefined {
  const near = nearMatches(wanted, candidates).map((name) => `'${name}'`);
  return near.length > 0 ? `Did you mean ${near.join(' or ')}?` : undefined;
}

/** Counts insertions, deletions, substitutions and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  let older: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, column) => column);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const substitution = previous[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1);
      const swap = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? older[j - 2] : undefined;
      row[j] = Math.min(previous[j]! + 1, row[j - 1]! + 1, substitution, (swap ?? Infinity) + 1);
    }
    older = previous;
    previous = row;
  }
  return previous[b.length]!;
}
