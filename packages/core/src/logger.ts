/** Where Vernal reports what it does. Both `console` and a pino logger fit. */
export interface Logger {
  /** Leave it out, and no debug message is even composed. */
  debug?(message: string): void;
  /** As pino has it. While it says no to `debug`, that method counts as left out. */
  isLevelEnabled?(level: 'debug'): boolean;
  warn(message: string): void;
  error(message: string): void;
}

/** Says nothing but warnings and errors. */
export const defaultLogger: Logger = {
  warn: (message) => console.warn(`[vernal] ${message}`),
  error: (message) => console.error(`[vernal] ${message}`),
};

/** The same logger, but with no `debug` method while that level is off. */
export function heedingLevel(logger: Logger): Logger {
  if (!logger.isLevelEnabled) return logger;
  const debug = (message: string): void => logger.debug?.(message);
  return {
    get debug() {
      return logger.isLevelEnabled!('debug') ? debug : undefined;
    },
    warn: (message) => logger.warn(message),
    error: (message) => logger.error(message),
  };
}
