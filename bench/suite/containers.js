import { defineCase, defineFigure } from './define.js';

const EVERY_CONTAINER = ['vernal', 'hand', 'inferdi', 'inversify', 'tsyringe', 'awilix', 'nest'];

const figure = (key, title, unit, library, limit) =>
  defineFigure(key, title, unit, { library, limit });

const plain = (name, ...figures) => defineCase(name, { libraries: EVERY_CONTAINER, figures });

const singleton = plain('singleton', figure('time', 'Warm singleton', 'ns', 'inferdi', 1.2));
const prototype = plain('prototype', figure('time', 'Prototype tree', 'ns', 'inversify', 0.5));
const scope = plain('scope', figure('time', 'Request scope', 'ns', 'inferdi', 0.5));
const startup = plain(
  'startup',
  defineFigure(
    'time',
    'Start 10,000 beans',
    'ns',
    { library: 'inferdi', limit: 1.5 },
    ...['inversify', 'tsyringe', 'awilix', 'nest'].map((library) => ({ library, limit: 1 })),
  ),
  figure('heap', 'Heap per bean', 'B', 'inferdi', 1.25),
);
const wholeProcess = plain('process', figure('time', 'Whole process', 'ns', 'awilix', 0.75));

const VARIANTS = {
  decorators: { title: 'decorated fields', variant: { fields: true } },
  'standard-decorators': {
    title: 'standard decorators',
    variant: { fields: true, standardDecorators: true },
  },
  processor: { title: 'a post-processor', variant: { processor: true } },
  aspect: { title: 'an aspect', variant: { aspect: true } },
  'dependents-first': { title: 'dependents first', variant: { order: 'reversed' } },
  shuffled: { title: 'shuffled', variant: { order: 'shuffled' } },
  'debug-logger': { title: 'a logger with `debug`', variant: { debugLogger: true } },
  'properties-hook': { title: 'a properties hook', variant: { propertiesHook: true } },
  'changing-hook': {
    title: 'a hook that sets a new value each time',
    variant: { changingHook: true },
  },
  'custom-scope': { title: 'in a custom scope', variant: { customScope: true } },
  args: { title: 'with `args`', variant: { args: true } },
  autowired: { title: 'autowired by type', variant: { fields: true, autowired: true } },
  ambient: { title: '`runInScope`', variant: { ambient: true } },
  'one-lookup': { title: 'one lookup', variant: { oneLookup: true } },
  closures: {
    title: 'no generated code',
    variant: { noCodeGeneration: true },
    flags: ['--disallow-code-generation-from-strings'],
  },
};

/**
 * A plain case, changed as real applications are. `peers` have an equivalent. The plain case's
 * limit, or `timeLimit`, holds against its peer's equivalent, or else against that peer's plain figure.
 */
function vary(base, name, peers = [], timeLimit = undefined) {
  const { title, ...settings } = VARIANTS[name];
  const figures = base.figures.map((it) => {
    const [{ library, limit: plainLimit }] = it.against;
    // The fallback is measured to show what generated code is worth, and has no target.
    const limit = name === 'closures' ? undefined : (it.key === 'time' && timeLimit) || plainLimit;
    const peerPlain = { library, case: base.name, label: 'plain' };
    const against = peers.includes(library)
      ? [{ library, limit }, peerPlain]
      : [{ ...peerPlain, limit }];
    if (name === 'closures') against.push({ library: 'vernal', case: base.name, label: 'plain' });
    return { ...it, title: `${it.title}, ${title}`, against };
  });
  const libraries = ['vernal', ...peers];
  return defineCase(`${base.name}/${name}`, { ...settings, libraries, figures });
}

/** A prototype tree with a feature that no peer has, against the plain trees of some of them. */
function withFeature(name, limit, peers) {
  const { title, variant } = VARIANTS[name];
  const against = peers.map((library) => ({ library, case: 'prototype', label: 'plain', limit }));
  const figures = [defineFigure('time', `Prototype tree, ${title}`, 'ns', ...against)];
  return defineCase(`prototype/${name}`, { variant, figures });
}

export const containers = [singleton, prototype, scope, startup, wholeProcess];

export const variants = [
  vary(prototype, 'decorators', ['inferdi', 'inversify']),
  vary(prototype, 'standard-decorators'),
  vary(prototype, 'processor', ['inferdi', 'inversify']),
  vary(prototype, 'aspect'),
  vary(prototype, 'ambient'),
  withFeature('debug-logger', 0.5, ['inversify', 'inferdi']),
  ...['properties-hook', 'custom-scope', 'args', 'autowired'].map((it) =>
    withFeature(it, 4, ['awilix']),
  ),
  withFeature('changing-hook', undefined, ['awilix']),
  vary(scope, 'decorators', ['inferdi']),
  vary(scope, 'standard-decorators'),
  vary(scope, 'processor', ['inferdi']),
  vary(scope, 'aspect'),
  vary(scope, 'ambient', ['hand', 'inferdi']),
  vary(scope, 'one-lookup', ['hand', 'inferdi', 'inversify']),
  vary(startup, 'dependents-first', ['inferdi'], 1.75),
  vary(startup, 'shuffled', ['inferdi'], 1.75),
  vary(startup, 'decorators', ['inferdi', 'inversify'], 2),
  vary(startup, 'processor', ['inferdi', 'inversify'], 2),
  vary(startup, 'aspect', [], 2),
];

export const closures = [
  vary(prototype, 'closures', ['inferdi', 'inversify']),
  vary(scope, 'closures', ['inferdi']),
];
