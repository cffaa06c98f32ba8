/**
 * fast-check's settings. The seed is fixed, so a run is the same everywhere. For a longer search:
 * PROPERTY_RUNS=100000 PROPERTY_SEED=7 npx vitest run --project standard random-graphs
 */
export const runs = (usual) => ({
  numRuns: Number(process.env.PROPERTY_RUNS ?? usual),
  seed: Number(process.env.PROPERTY_SEED ?? 1),
});

/** A longer search takes as long as it takes. */
export const timeout = process.env.PROPERTY_RUNS ? 0 : undefined;

export const silent = { warn() {}, error() {} };

export const turn = () => new Promise((resolve) => setImmediate(resolve));

/** A promise that the test settles. */
export function gate() {
  const it = {};
  it.promise = new Promise((open, fail) => Object.assign(it, { open, fail }));
  return it;
}
