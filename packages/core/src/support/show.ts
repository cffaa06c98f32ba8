// Pieces of messages.

export function showSource({
  file,
  line,
  column,
}: {
  file: string;
  line?: number;
  column?: number;
}): string {
  return [file, line, column].filter((part) => part !== undefined).join(':');
}

/** `'a', 'b' and 'c'`, cut short if there are many. */
export function showNames(names: readonly string[]): string {
  const shown = names.slice(0, 8).map((name) => `'${name}'`);
  const last = names.length > 8 ? `${names.length - 8} more` : shown.pop();
  return shown.length > 0 ? `${shown.join(', ')} and ${last}` : (last ?? 'none');
}

/** What was thrown, in a line. Anything can be thrown, even an object that has no text. */
export function showThrown(thrown: unknown): string {
  try {
    const { message } = Object(thrown) as { message?: unknown };
    return typeof message === 'string' && message !== '' ? message : String(thrown);
  } catch {
    return 'a value that cannot be shown';
  }
}
