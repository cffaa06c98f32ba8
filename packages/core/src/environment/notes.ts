/** Adds the text to those that are kept for the owner. Each is kept once. */
export function addTo<T extends object>(
  notes: WeakMap<T, Set<string>>,
  owner: T,
  text: string,
): void {
  if (!notes.get(owner)?.add(text)) notes.set(owner, new Set([text]));
}
