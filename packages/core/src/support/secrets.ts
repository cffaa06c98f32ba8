const SECRET_WORD =
  /pass(?:word|wd|phrase|code)|secret|token|credential|authorization|(?:api|access|private)[-_.]?key/i;
// These are too short to look for inside a word: `monkey` and `bypass` are no secrets.
const SHORT_SECRET_WORD = /(?:^|[^a-z])(?:keys?|pass|pwd?|pin|auth|salt|dsn|cookie)(?![a-z])/i;
const CREDENTIALS = /:\/\/[^\s/:@]*:\S*@|(?:password|pwd|secret|token|key)=|PRIVATE KEY-/i;

/** Whether a key, or a text that names keys such as `${db.password}`, may stand for a secret. */
export function looksSecret(keyOrText: string): boolean {
  return (
    SECRET_WORD.test(keyOrText) ||
    SHORT_SECRET_WORD.test(keyOrText.replace(/([a-z])([A-Z])/g, '$1 $2')) ||
    holdsCredentials(keyOrText)
  );
}

/** Whether a value gives a secret away whatever its key, as a URL with a password does. */
export function holdsCredentials(text: string): boolean {
  return CREDENTIALS.test(text);
}
