/** A longer delay would make a timer fire at once. */
export const LONGEST_TIMER = 2 ** 31 - 1;

/** Settles as the work does, or with nothing as soon as the signal is aborted. */
export function unlessAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const abort = (): void => resolve(undefined);
    if (signal.aborted) abort();
    else signal.addEventListener('abort', abort);
    void work.then(resolve, reject).then(() => signal.removeEventListener('abort', abort));
  });
}

/** Waits for any length of time, and at least for a timer. An abort ends the wait. */
export async function sleep(milliseconds: number, signal: AbortSignal): Promise<void> {
  let left = Math.max(milliseconds, 0);
  do {
    const step = Math.min(left, LONGEST_TIMER);
    let timer: ReturnType<typeof setTimeout> | undefined;
    await unlessAborted(new Promise((resolve) => (timer = setTimeout(resolve, step))), signal);
    clearTimeout(timer);
    left -= step;
  } while (left > 0 && !signal.aborted);
}
