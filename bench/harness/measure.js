import { setImmediate } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

const BATCHES = 15;

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The nanoseconds that `work` takes, which may be async. */
export async function timeOf(work) {
  const began = process.hrtime.bigint();
  await work();
  return Number(process.hrtime.bigint() - began);
}

/**
 * The nanoseconds that one operation takes, as the median of several batches. `run(count)` does
 * `count` operations. It is warmed up for `duration` milliseconds, and then timed for as long.
 */
export async function timePerOperation(run, duration) {
  const batchTime = (duration * 1e6) / BATCHES;
  const timeBatch = async (count) => {
    // A turn of the event loop lets weak references go, as it would between a server's requests.
    await setImmediate();
    return timeOf(() => run(count));
  };
  let count = 16;
  for (let spent = 0; spent < duration * 1e6;) {
    const time = await timeBatch(count);
    spent += time;
    count = Math.max(16, Math.ceil(count * Math.min(2, batchTime / time)));
  }
  const times = [];
  while (times.length < BATCHES) times.push((await timeBatch(count)) / count);
  return median(times);
}

let collect;

/** The bytes in use on the heap, once all that can be collected has been. */
export async function settledHeap() {
  setFlagsFromString('--expose-gc');
  collect ??= runInNewContext('gc');
  for (let pass = 0; pass < 3; pass++) {
    await setImmediate();
    collect();
  }
  return process.memoryUsage().heapUsed;
}
