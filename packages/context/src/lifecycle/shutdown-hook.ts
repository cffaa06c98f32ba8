import { VernalError } from '@vernal/core';
import { observeOtherListeners } from './other-listeners.js';

/** How a close went. One that is `stuck` has not ended, and was given up. */
export type Outcome = 'clean' | 'failed' | 'stuck';

/** Closes one context, and tells how that went. */
type Hook = (settle: (outcome: Outcome) => void) => void;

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
    // In front, so that it can see what the other listeners do.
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
  const observation = observeOtherListeners(signal);
  const outcomes: Outcome[] = [];
  // The newest first, so a child goes before its parent.
  for (const hook of [...hooks].reverse()) outcomes.push(await run(hook));
  const others = await observation;
  shutdownStart = undefined;
  stopListeningIfIdle();

  const isClean = outcomes.every((outcome) => outcome === 'clean');
  // The application ends the process, unless it could be waiting for a close that never ends.
  if (others === 'handling' && !outcomes.includes('stuck')) return;
  // Now they are alone, and clean up. After a failure they must not, or the signal would hide the 1.
  if (others === 'standingAside' && isClean) process.emit(signal, signal);
  process.exit(isClean ? EXIT_CODES[signal] : 1);
}

function run(hook: Hook): Promise<Outcome> {
  return new Promise((resolve) =>
    hook((outcome) => {
      // At once, since the application's handler may be waiting for the same close in order to exit.
      if (outcome !== 'clean') process.exitCode = 1;
      resolve(outcome);
    }),
  );
}
