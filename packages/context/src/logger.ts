import { token, type Logger, type Token } from '@vernal/core';

/** Injects the context's own logger: its option `logger`, or else the default. */
export const CONTEXT_LOGGER: Token<Logger> = /* @__PURE__ */ token('ContextLogger');
