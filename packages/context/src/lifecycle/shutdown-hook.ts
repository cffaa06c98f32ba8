import { VernalError } from '@vernal/core';

/** Closes one context, and says whether all went well. It never rejects. */
type Hook = () => Promise<boolean>;

/** What a shell reports for a process that the signal ended. */
const EXIT_CODES: Partial<Record<NodeJS.Signals, number>> = { SIGINT: 130, SIGTERM: 143 };
const SIGNALS: readonly NodeJS.Signals[] = ['SIGINT', 'SIGTERM'];

/** One Ctrl-C can arrive twice: from the terminal, and passed on by npm or the like. */
const ECHO_MILLISECONDS = 1000;

/** All contexts share one pair of signal listeners, so that none exits under another. */
const hooks = /* @__PURE__ */ new Set<Hook>();
let shutdownStart: number | undefined;

/** Has the hook run on SIGINT and SIGTERM. Gives the function that undoes it. */
export function addShutdownHook(hook: Hook): () => void {
  if (typeof globalThis.process?.prependListener !== 'function') {
    const reason = 'registerShutdownHook() needs process signals, which this runtime lacks.';
    throw new VernalError('UNSUPPORTED_RUNTIME', reason);
  }
  if (hooks.size === 0 && shutdownStart === undefined) {
    // In front, so that it can count the application's `once` listeners before they go.
    for (const signal of SIGNALS) process.prependListener(signal, shutDown);
  }
  hooks.add(hook);
  return () => {
    hooks.delete(hook);
    stopListeningIfIdle();
  };
}

function stopListeningIfIdle(): void {
  if (hooks.size > 0 || shutdownStart !== undefined) return;
  for (const signal of SIGNALS) process.off(signal, shutDown);
}

async function shutDown(signal: NodeJS.Signals): Promise<void> {
  if (shutdownStart !== undefined) {
    if (Date.now() - shutdownStart > ECHO_MILLISECONDS) process.exit(EXIT_CODES[signal]);
    return;
  }
  shutdownStart = Date.now();
  const isOnlyListener = process.listenerCount(signal) === 1;
  let isClean = true;
  // The newest first, so a child goes before its parent.
  for (const hook of [...hooks].reverse()) isClean = (await hook()) && isClean;
  shutdownStart = undefined;
  stopListeningIfIdle();
  if (!isClean) process.exitCode = 1;
  if (isOnlyListener) process.exit(isClean ? EXIT_CODES[signal] : 1);
}
