/**
 * fast-check's settings. The seed is fixed, so a run is the same everywhere. For a longer search:
 * PROPERTY_RUNS=100000 PROPERTY_SEED=7 npx vitest run packages/context/test/safety --testTimeout 0
 */
export const runs = (usual) => ({
  numRuns: Number(process.env.PROPERTY_RUNS ?? usual),
  seed: Number(process.env.PROPERTY_SEED ?? 1),
});

export const silent = { warn() {}, error() {} };

export const turn = () => new Promise((resolve) => setImmediate(resolve));

/** A promise that the test settles. */
export function gate() {
  const it = {};
  it.promise = new Promise((open, fail) => Object.assign(it, { open, fail }));
  return it;
}
