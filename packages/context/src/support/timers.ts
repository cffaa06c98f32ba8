/** A longer delay would make a timer fire at once. */
export const LONGEST_TIMER = 2 ** 31 - 1;

/** Sets a timer that only reports on other work. Gives the function that cancels it. */
export function remindAfter(
  milliseconds: number,
  remind: () => void,
  { keepsAlive }: { keepsAlive: boolean },
): () => void {
  try {
    const timer = setTimeout(remind, Math.min(milliseconds, LONGEST_TIMER));
    // In a browser a timer is a number.
    if (!keepsAlive) timer.unref?.();
    return () => clearTimeout(timer);
  } catch {
    // workerd allows no timers outside a request. The work goes on without the reminder.
    return () => {};
  }
}
