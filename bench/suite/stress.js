import { defineCase, defineFigure } from './define.js';

const grouped = (count) => count.toLocaleString('en');

export const async = [
  defineCase('concurrency', {
    figures: [
      defineFigure('time', 'Start 200 async beans', 'ns', {
        key: 'criticalPath',
        label: 'critical path',
        limit: 1.15,
      }),
    ],
  }),
  defineCase('promises', {
    libraries: ['vernal', 'hand', 'storage'],
    figures: [
      defineFigure(
        'time',
        'An `await` after start-up',
        'ns',
        { library: 'storage', limit: 1.1 },
        { library: 'hand', limit: 1.1 },
      ),
    ],
  }),
];

const SIZES = [1000, 10_000, 100_000];

/** Growth is linear if a bean costs about the same in a chain that is ten times as long. */
function chain(size, steps, validate) {
  const nameAt = (count) => `chain/${validate ? 'validate-' : ''}${count}`;
  const shorter = size / 10;
  const against = (limit) =>
    SIZES.includes(shorter)
      ? [{ case: nameAt(shorter), label: `at ${grouped(shorter)}`, limit }]
      : [];
  const figures = steps.flatMap((step) => {
    const title = `${step[0].toUpperCase()}${step.slice(1)} ${grouped(size)}`;
    return [
      defineFigure(`${step}Time`, `${title}: time per bean`, 'ns', ...against(2)),
      defineFigure(`${step}Heap`, `${title}: heap per bean`, 'B', ...against(1.25)),
    ];
  });
  return defineCase(nameAt(size), { variant: { size, validate }, figures });
}

export const scale = [
  ...SIZES.map((size) => chain(size, ['start', 'close'], false)),
  ...SIZES.map((size) => chain(size, ['validate'], true)),
];

function leak(use, count, what) {
  const title = `${grouped(count)} ${what}`;
  const atMost = (value) => ({ value, label: 'at most', limit: 1 });
  return defineCase(`leaks/${use}`, {
    variant: { use, count },
    // Machine code that comes and goes would move the heap by more than a small leak does.
    flags: ['--jitless', '--no-flush-bytecode'],
    once: true,
    figures: [
      defineFigure('growth', `${title}: growth of the heap`, 'B', atMost(20_000)),
      defineFigure('survivors', `${title}: watched beans alive`, 'count', atMost(0)),
    ],
  });
}

export const memory = [
  leak('scopes', 1_000_000, 'request scopes'),
  leak('ambient', 1_000_000, 'calls of `runInScope`'),
  leak('prototypes', 1_000_000, 'prototypes'),
  leak('children', 1000, 'child contexts'),
];
