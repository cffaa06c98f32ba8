/** Where Vernal reports what it does. Both `console` and a pino logger fit. */
export interface Logger {
  /** Leave it out, and no debug message is even composed. */
  debug?(message: string): void;
  warn(message: string): void;
  error(message: string): void;
}

/** Says nothing but warnings and errors. */
export const defaultLogger: Logger = {
  warn: (message) => console.warn(`[vernal] ${message}`),
  error: (message) => console.error(`[vernal] ${message}`),
};
