const STYLES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33 };

/** One of the command's two output streams. */
export class Terminal {
  readonly #stream: NodeJS.WriteStream;

  constructor(stream: NodeJS.WriteStream) {
    this.#stream = stream;
  }

  print(text: string): void {
    this.#stream.write(`${text}\n`);
  }

  paint(style: keyof typeof STYLES, text: string): string {
    return this.#hasColours ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;
  }

  /** Node's own `hasColors` lets FORCE_COLOR win over NO_COLOR. */
  get #hasColours(): boolean {
    const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
    if (NO_COLOR) return false;
    if (FORCE_COLOR !== undefined) return FORCE_COLOR !== '0' && FORCE_COLOR !== 'false';
    return this.#stream.isTTY && TERM !== 'dumb';
  }
}

export const stdout = new Terminal(process.stdout);
export const stderr = new Terminal(process.stderr);
