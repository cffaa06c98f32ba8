let origin: number | undefined;

/** Milliseconds on a steady clock. In Node, `performance` would load eleven modules to give them. */
export function now(): number {
  const { process } = globalThis;
  if (!process?.hrtime) return performance.now();
  const time = process.hrtime();
  origin ??= time[0];
  return (time[0] - origin) * 1e3 + time[1] / 1e6;
}
