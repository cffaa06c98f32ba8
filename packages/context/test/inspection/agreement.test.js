import {
  all,
  ApplicationContext,
  describeClass,
  Environment,
  inner,
  lazy,
  optional,
  provider,
  ref,
  token,
  value,
} from '@vernal/context';
import fc from 'fast-check';
import { expect, test } from 'vitest';

const RUNS = Number(process.env.VERNAL_RUNS ?? 150);

const weighted = (weights) =>
  fc.constantFrom(...Object.entries(weights).flatMap(([it, count]) => Array(count).fill(it)));

/** `faults` is how often a link may be wrong in itself. With none, only cycles and scopes fail. */
const graphs = (faults) =>
  fc.record({
    allowCircularReferences: weighted({ yes: 6, no: 1 }).map((it) => it === 'yes'),
    beans: fc.array(
      fc.record({
        scope: weighted({ singleton: 10, prototype: 3, request: 1, proxied: 1, nowhere: faults }),
        lazy: fc.boolean(),
        built: weighted({ class: 3, factory: 1, autowired: 1, overloaded: faults }),
        role: weighted({ none: 5, shared: 2 * faults, primary: faults, excluded: faults }),
        links: fc.array(
          fc.record({
            to: fc.nat(5),
            at: weighted({ property: 5, argument: 2, dependsOn: 2 }),
            by: weighted({
              ...{ key: 5, name: 3, inner: 2, optional: 1, lazy: 1, provider: 1, all: 1 },
              ...{ shared: faults, ghost: faults, setting: faults, unset: faults, text: faults },
            }),
          }),
          { maxLength: 2 },
        ),
      }),
      { minLength: 1, maxLength: 6 },
    ),
  });

function build({ allowCircularReferences, beans }) {
  const environment = new Environment({ properties: { size: '3', word: 'three' } });
  const context = new ApplicationContext({ allowCircularReferences, environment });
  const SHARED = token('Shared');
  const made = { count: 0 };
  const classes = beans.map(
    (_, at) =>
      ({
        [`B${at}`]: class {
          constructor() {
            made.count++;
          }
        },
      })[`B${at}`],
  );
  const entryOf = ({ to, by }) => {
    const key = classes[to % beans.length];
    return {
      key: () => key,
      name: () => ref(`b${to % beans.length}`),
      inner: () => inner({ class: class Part {}, properties: { held: key } }),
      optional: () => optional(key),
      lazy: () => lazy(key),
      provider: () => provider(key),
      all: () => all(SHARED),
      shared: () => SHARED,
      ghost: () => ref('ghost'),
      setting: () => value('${size}', Number),
      unset: () => value('${unset}'),
      text: () => value('${word}', Number),
    }[by]();
  };
  for (const [index, { scope, lazy, built, role, links }] of beans.entries()) {
    const type = classes[index];
    const at = (place) => links.filter((link) => link.at === place);
    const parameters = at('argument').map(({ to }) => ({ type: classes[to % beans.length] }));
    const inject = at('argument').map(entryOf);
    const dependsOn = at('dependsOn').map(({ to }) => `b${to % beans.length}`);
    if (built === 'autowired') describeClass(type, { constructors: [{ parameters }] });
    if (built === 'overloaded') {
      const longer = [...parameters, { type: class Absent {} }];
      describeClass(type, { constructors: [{ parameters }, { parameters: longer }] });
    }
    context.registerBean(type, {
      name: `b${index}`,
      lazy,
      ...(scope === 'proxied' ? { scope: 'request', scopedProxy: true } : { scope }),
      ...{
        class: { inject },
        factory: { inject, factory: () => new type() },
        autowired: {},
        overloaded: { autowire: 'constructor' },
      }[built],
      ...{
        none: {},
        shared: { provides: [SHARED] },
        primary: { provides: [SHARED], primary: true },
        excluded: { profile: 'other' },
      }[role],
      ...(dependsOn.length > 0 && { dependsOn }),
      properties: Object.fromEntries(at('property').map((link, n) => [`p${n}`, entryOf(link)])),
    });
  }
  return { context, made };
}

/** What a refresh throws, or else what is thrown when some bean is asked for first, and then all. */
async function failureOf(graph) {
  const names = graph.beans.flatMap(({ role }, at) => (role === 'excluded' ? [] : `b${at}`));
  for (const first of names) {
    const { context } = build(graph);
    try {
      await context.refresh();
      for (const name of [first, ...names]) {
        // Reading a field goes through a scoped proxy to the bean.
        await context.runInScope('request', () => void context.getBean(name).p0);
      }
    } catch (error) {
      return { error, atRefresh: !context.isActive() };
    } finally {
      await context.close();
    }
  }
  return undefined;
}

/** Of several faults, creation may meet another first than the one that validate() puts first. */
function agreeOnTheFirst({ beans }, errors, thrown) {
  const hasDetour = ({ built, scope, links }) =>
    built === 'overloaded' ||
    (['request', 'nowhere'].includes(scope) && links.some(({ at }) => at === 'dependsOn'));
  const isCaptive = ({ code }) => code === 'CAPTIVE_DEPENDENCY';
  return !beans.some(hasDetour) && (isCaptive(thrown) || !isCaptive(errors[0]));
}

test.each([
  ['cycles and scopes', 0],
  ['faults of every kind', 1],
])(
  'validate() reports an error exactly when getting some bean fails: %s',
  async (_, faults) => {
    const outcomes = { sound: 0, faulty: 0 };
    const property = fc.asyncProperty(graphs(faults), async (graph) => {
      const { context, made } = build(graph);
      const errors = (await context.validate()).filter(({ severity }) => severity === 'error');
      const { cycles } = context.describe();
      expect(made.count).toBe(0);

      const failure = await failureOf(graph);
      outcomes[failure ? 'faulty' : 'sound']++;
      if (!failure) {
        expect(errors).toEqual([]);
        expect(cycles.filter(({ resolved }) => !resolved)).toEqual([]);
        await context.refresh();
        expect((await context.validate()).filter((it) => it.severity === 'error')).toEqual([]);
        return context.close();
      }
      expect(errors, failure.error.message).not.toEqual([]);
      if (!failure.atRefresh || !agreeOnTheFirst(graph, errors, failure.error)) return;
      const { code, beanName, path, message } = failure.error;
      const unnumbered = (it) => JSON.parse(JSON.stringify(it).replace(/\)#\d+/g, ')'));
      expect(unnumbered(errors[0])).toMatchObject(unnumbered({ code, beanName, path, message }));
    });
    await fc.assert(property, { seed: 8, numRuns: RUNS });
    expect(Math.min(outcomes.sound, outcomes.faulty)).toBeGreaterThan(RUNS / 10);
  },
  RUNS * 500,
);
