/** Who else listens for a signal that has just come. */
export type OtherListeners = 'none' | 'standingAside' | 'handling';

/**
 * A library that only cleans up, such as signal-exit, counts the signal's listeners and stands aside
 * if it is not alone. An application's own handler does not count. Nothing else tells the two apart,
 * so this watches the process for such counts while the signal is being delivered. It must be called
 * by the first listener.
 */
export async function observeOtherListeners(signal: NodeJS.Signals): Promise<OtherListeners> {
  const before = process.rawListeners(signal).length;
  if (before === 1) return 'none';
  let counts = 0;
  const restorers = (['listenerCount', 'listeners'] as const).map((method) =>
    observe(method, (event) => void (event === signal && counts++)),
  );
  // The other listeners are called before this goes on.
  await undefined;
  for (const restore of restorers) restore();
  // Node itself counts when a listener is removed, but a listener that left has acted.
  const haveAllStayed = process.rawListeners(signal).length === before;
  return haveAllStayed && counts === before - 1 ? 'standingAside' : 'handling';
}

/** Tells `seen` of each call of a method of the process. Gives the function that undoes it. */
function observe(method: string, seen: (event: unknown) => void): () => void {
  const original = Reflect.get(process, method) as (...args: unknown[]) => unknown;
  const wasOwn = Object.hasOwn(process, method);
  Reflect.set(process, method, (...args: unknown[]) => {
    seen(args[0]);
    return original.apply(process, args);
  });
  return () => {
    if (wasOwn) Reflect.set(process, method, original);
    else Reflect.deleteProperty(process, method);
  };
}
