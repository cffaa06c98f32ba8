// Random wirings, as data: which beans there are, how each is made, and how each reaches the others.
import fc from 'fast-check';
import { weighted } from './random-application.js';

export const oneIn = (count) => fc.nat(count - 1).map((it) => it === count - 1);

/** The weights. A `late` step is a plain function that gives a promise only from its nth call on. */
const USUAL = {
  scope: { singleton: 5, prototype: 2, request: 3, tenant: 2 },
  built: { class: 3, factory: 2 },
  callbacks: { none: 1, disposer: 1, methods: 2, decorators: 2 },
  timing: { sync: 3, async: 3, late: 1 },
  via: { name: 2, key: 3, all: 1, provider: 2, lazy: 1 },
  site: { argument: 3, field: 2, property: 2, inFactory: 1, inInit: 1 },
  shape: { sound: 3, anything: 1 },
  processor: { none: 3, sync: 1, async: 1 },
  innerOneIn: 4,
};

/** Each leans on one part of the engine, which an even mix would seldom reach. */
export const MIXES = {
  'beans of every scope, reached in every way': {},
  'inner beans': { innerOneIn: 2, callbacks: { none: 1, methods: 3, decorators: 3 } },
  'providers and proxies': { via: { key: 1, provider: 2, lazy: 2 } },
  'plain singletons': {
    scope: { singleton: 1 },
    callbacks: { none: 4, disposer: 2, methods: 1 },
    timing: { sync: 3, async: 1 },
    via: { key: 1 },
    site: { argument: 8, field: 1, inFactory: 2 },
    processor: { none: 1 },
    innerOneIn: 20,
  },
  'compiled plans that meet their first promise': {
    scope: { singleton: 1, prototype: 3, request: 3 },
    timing: { sync: 1, late: 1 },
    via: { name: 2, key: 4, all: 1, provider: 1 },
    processor: { none: 3, sync: 1 },
    innerOneIn: 10,
  },
  'lookups behind a first promise': {
    scope: { prototype: 1, request: 2 },
    built: { class: 1, factory: 3 },
    timing: { late: 1 },
    via: { name: 2, key: 1 },
    site: { argument: 1, inFactory: 4, inInit: 2 },
    shape: { sound: 1, anything: 1 },
    processor: { none: 1 },
    innerOneIn: 20,
  },
};

const edge = ({ via, site }) =>
  fc.record({ to: fc.nat(6), via: weighted(via), site: weighted(site), isUsedInInit: oneIn(3) });

const node = (mix) =>
  fc.record({
    scope: weighted(mix.scope),
    built: weighted(mix.built),
    callbacks: weighted(mix.callbacks),
    factoryTiming: weighted(mix.timing),
    initTiming: weighted(mix.timing),
    promisesFrom: fc.integer({ min: 2, max: 4 }),
    asyncDispose: fc.boolean(),
    lazy: fc.boolean(),
    scopedProxy: oneIn(5),
    advised: oneIn(4),
    needsRequest: fc.boolean(),
    inChild: fc.boolean(),
    isInner: oneIn(mix.innerOneIn),
    owner: fc.nat(5),
    ownerSite: fc.constantFrom('argument', 'property'),
    edges: fc.array(edge(mix), { maxLength: 3 }),
  });

const fault = fc.record({
  bean: fc.nat(6),
  step: fc.constantFrom('build', 'set', 'init', 'hook', 'dispose'),
  nth: fc.constantFrom('every', 1, 2, 3),
});

/** `changes` replaces some of the usual weights. */
export function wiring(changes) {
  const mix = { ...USUAL, ...changes };
  return fc.record({
    nodes: fc.array(node(mix), { minLength: 1, maxLength: 7 }),
    shape: weighted(mix.shape),
    processor: weighted(mix.processor),
    hasChild: oneIn(4),
    faults: fc.oneof(fc.constant([]), fc.array(fault, { maxLength: 3 })),
    concurrency: fc.constantFrom(1, 2, Infinity),
  });
}

/** Links a wiring's nodes. In a sound shape, an edge is left out if it could make a lookup fail. */
export function graphOf(spec) {
  const nodes = [];
  for (const it of spec.nodes) nodes.push(placed(it, nodes, spec));
  spec.nodes.forEach(({ edges }, at) => {
    const from = nodes[at];
    for (const it of edges) {
      const added = edgeOf(it, from, nodes[it.to % nodes.length].root);
      if (!isPossible(added)) continue;
      from.edges.push(added);
      if (spec.shape === 'sound' && !isSound(nodes)) from.edges.pop();
    }
  });
  return nodes;
}

/** An inner bean takes its scope and context from its owner. */
function placed(it, earlier, { hasChild, processor }) {
  const owner = it.isInner ? earlier[it.owner % earlier.length] : undefined;
  const { scope, needsRequest, inChild } = owner ?? it;
  const node = {
    ...it,
    name: `b${earlier.length}`,
    owner,
    scope,
    needsRequest,
    inChild: hasChild && inChild,
    scopedProxy: it.scopedProxy && !owner && scope !== 'singleton',
    advised: it.advised && processor !== 'none',
    hasInit: it.callbacks === 'methods' || it.callbacks === 'decorators',
    hasDisposer: it.callbacks !== 'none',
    edges: [],
  };
  node.root = owner?.root ?? node;
  owner?.edges.push({ from: owner, to: node, via: 'inner', site: it.ownerSite, isEager: true });
  return node;
}

function edgeOf({ via, site, isUsedInInit }, from, to) {
  if (site === 'inFactory' && from.built !== 'factory') site = 'argument';
  if (site === 'inInit' && !from.hasInit) site = 'field';
  const isLookup = site === 'inFactory' || site === 'inInit';
  if (isLookup && via !== 'name') via = 'key';
  // A deferred edge is a handle, and only its use gets the bean. An eager one is used in creation.
  const isDeferred = !isLookup && (via === 'provider' || via === 'lazy' || to.scopedProxy);
  const isEager = !isDeferred || (isUsedInInit && from.hasInit);
  return { from, to, via, site, isLookup, isDeferred, isEager };
}

/** A parent cannot see its child. A search by type passes over the asker, and finds a bean once. */
function isPossible({ from, to, via, site }) {
  const isListed = (it) => it.via === 'all' && it.to === to && it.site === site;
  if (via === 'all' && from.edges.some(isListed)) return false;
  return (from.inChild || !to.inChild) && (to !== from.root || via === 'name');
}

/** The higher it is, the shorter the bean lives. */
function brevity({ scope, needsRequest }) {
  return { singleton: 0, tenant: 1, request: 2, prototype: needsRequest ? 2 : 0 }[scope];
}

function isSound(nodes) {
  return nodes
    .flatMap(({ edges }) => edges.filter(isEager))
    .every(({ from, to, site }) => {
      if (brevity(to) > brevity(from)) return false;
      const canLend = from.scope === 'singleton' && (site === 'field' || site === 'property');
      return canLend || !reaches(to, from, isEager);
    });
}

export const isEager = (edge) => edge.isEager;

export function reaches(from, to, follows = () => true) {
  const found = new Set([from]);
  for (const at of found) for (const it of at.edges) if (follows(it)) found.add(it.to);
  return found.has(to);
}
