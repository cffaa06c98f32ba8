/** The base of every error that Vernal throws. */
export class VernalError extends Error {
  /** Names the kind of fault. Unlike the message, it never changes between releases. */
  readonly code: string;

  constructor(code: string, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
    // Subclasses give their name in a getter, which survives minification and is in place when
    // the stack is captured. Loggers expect a writable property, so it becomes one here.
    Object.defineProperty(this, 'name', { value: this.name, writable: true, configurable: true });
  }

  override get name(): string {
    return 'VernalError';
  }
}
