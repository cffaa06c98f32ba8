/** The engine's debug events, with the cache that each moves its bean to: 1, 2, 3, or none. */
const EVENTS = [
  [/^Creating the singleton bean '(\w+)'/, 'begin $1', undefined],
  [/^Exposing '(\w+)' early/, 'expose $1', 3],
  [/^Handing out an early reference to '(\w+)'/, 'hand out $1', 2],
  [/^A post-processor made a proxy as the early reference to '(\w+)'/, 'make a proxy of $1', 2],
  [/^Finished creating '(\w+)'/, 'finish $1', 1],
  [/^Failed to create '(\w+)'/, 'fail $1', undefined],
];

const row = (cells) =>
  cells
    .map((cell) => cell.padEnd(25))
    .join('')
    .trimEnd();

/** A logger that prints, after each event about one of the beans, what the three caches hold. */
export function cacheLogger(beanNames, isSingleton) {
  const levels = new Map();
  const held = (level) => beanNames.filter((name) => levels.get(name) === level).join(', ') || '-';
  console.log(row(['step', '3: early factories', '2: early references', '1: singletons']));

  function debug(message) {
    const [pattern, step, level] = EVENTS.find(([it]) => it.test(message)) ?? [];
    const name = pattern?.exec(message)[1];
    if (!beanNames.includes(name)) return;
    levels.set(name, level);
    // A failure also destroys the finished beans that were given the early reference.
    if (step.startsWith('fail')) {
      for (const other of beanNames)
        if (levels.get(other) === 1 && !isSingleton(other)) levels.delete(other);
    }
    console.log(row([step.replace('$1', name), held(3), held(2), held(1)]));
  }
  return { debug, warn: console.warn, error: console.error };
}
