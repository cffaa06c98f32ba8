import type { PropertySource } from '../property-source.js';
import { Branch, type Layer, type Setting } from './branch.js';
import { stepsOf, stepsOfVariable } from './steps.js';

interface Planted {
  readonly roots: readonly Branch[];
  /** The source's own methods, which a subclass may have replaced. */
  readonly methods: Omit<PropertySource, 'name'>;
}

const planted = /* @__PURE__ */ new WeakMap<PropertySource, Planted>();
const variableSources = /* @__PURE__ */ new WeakMap<
  PropertySource,
  PropertySource['getProperty']
>();
const lastListed = /* @__PURE__ */ new WeakMap<PropertySource, { names: string[]; root: Branch }>();
const layers = /* @__PURE__ */ new WeakMap<PropertySource, Layer>();

/** Declares the trees of a source that never changes, the one that wins first. */
export function setRoots(
  source: PropertySource,
  roots: readonly Branch[],
  methods: Planted['methods'] = source,
): void {
  const { getProperty, getPropertyNames } = methods;
  planted.set(source, { roots, methods: { getProperty, getPropertyNames } });
}

/** Declares that a source's names are those of variables, and that `getProperty` is ours. */
export function setVariables(source: PropertySource, own: PropertySource['getProperty']): void {
  variableSources.set(source, own);
}

/** The source's trees as they are now. */
export function rootsOf(source: PropertySource): readonly Branch[] {
  return fixedRootsOf(source) ?? [listedRootOf(source)];
}

/**
 * What a user's own source says when it is asked for the key, or for its items. It may know keys
 * that it does not list, and to ask costs less than to go through its names.
 */
export function answerOf(source: PropertySource, key: string): Branch | undefined {
  if (fixedRootsOf(source) || variableSources.get(source) === source.getProperty) return undefined;
  const layer = layerOf(source);
  const settings: Setting[] = [];
  const ask = (name: string): boolean => {
    const value = source.getProperty(name);
    return value != null && settings.push({ layer, name, steps: stepsOf(name), value }) > 0;
  };
  if (!ask(key)) while (ask(`${key}[${settings.length}]`));
  return settings.length > 0 ? new Branch(layer, settings) : undefined;
}

/** A tree of flat names, whose values `read` gives whenever they are asked for. */
export function liveRoot(
  layer: Layer,
  names: Iterable<string>,
  read: (name: string) => unknown,
): Branch {
  const settings = Array.from(names, (name) => ({
    layer,
    name,
    steps: layer.isVariable ? stepsOfVariable(name) : stepsOf(name),
    get value() {
      return read(name);
    },
  }));
  return new Branch(layer, settings);
}

function fixedRootsOf(source: PropertySource): readonly Branch[] | undefined {
  const { roots, methods } = planted.get(source) ?? {};
  const isUnchanged =
    methods?.getProperty === source.getProperty &&
    methods.getPropertyNames === source.getPropertyNames;
  return isUnchanged ? roots : undefined;
}

/** Values are read live, and the tree is kept for as long as the names stay the same. */
function listedRootOf(source: PropertySource): Branch {
  const names = [...source.getPropertyNames()];
  const last = lastListed.get(source);
  if (last?.names.length === names.length && last.names.every((it, at) => it === names[at])) {
    return last.root;
  }
  const root = liveRoot(layerOf(source), names, (name) => source.getProperty(name));
  lastListed.set(source, { names, root });
  return root;
}

function layerOf(source: PropertySource): Layer {
  let layer = layers.get(source);
  if (!layer) layers.set(source, (layer = { source, isVariable: variableSources.has(source) }));
  return layer;
}
