import { prepare } from '../application/prepare.js';
import { settledHeap, timeOf } from '../harness/measure.js';

const SIZE = 10_000;

export async function measure({ library, variant }) {
  const { start, check } = await prepare(library, 'services', SIZE, variant);
  const before = await settledHeap();
  let container;
  const time = await timeOf(async () => (container = await start()));
  const heap = ((await settledHeap()) - before) / SIZE;
  check(container);
  return { time, heap };
}
