import type { PropertySource } from '../property-source.js';
import { Branch, type Layer, type Setting } from './branch.js';
import { stepsOf, stepsOfVariable } from './steps.js';

/** Environment variables by name. */
export type Variables = Readonly<Record<string, string | undefined>>;

type Methods = Pick<PropertySource, 'getProperty' | 'getPropertyNames'>;

/** Reads one source as trees. */
export class SourceTrees {
  /** The trees of a source that never changes, unless a subclass has replaced its methods. */
  #fixed: { roots: readonly Branch[]; methods: Methods } | undefined;
  #variables: { values: Variables; getProperty: Methods['getProperty'] } | undefined;
  /** The names that the source had when they were last listed, and their tree. */
  #listed: { names: ReadonlySet<string>; roots: readonly Branch[] } | undefined;
  #layer: Layer;

  constructor(readonly source: PropertySource) {
    this.#layer = { source };
  }

  /** Declares the trees of a source that never changes, the one that wins first. */
  setRoots(
    roots: readonly Branch[],
    { getProperty, getPropertyNames }: Methods = this.source,
  ): void {
    this.#fixed = { roots, methods: { getProperty, getPropertyNames } };
  }

  /** Declares that the source reads these variables, as long as it has this `getProperty`. */
  setVariables(values: Variables, getProperty: Methods['getProperty']): void {
    this.#variables = { values, getProperty };
    this.#layer = { source: this.source, isVariable: true };
  }

  /** The trees, if they are known with no need to ask the source. Those of variables may be old. */
  get known(): readonly Branch[] | undefined {
    return this.#fixedRoots ?? (this.readsVariables ? this.#listed?.roots : undefined);
  }

  get readsVariables(): boolean {
    return this.#variables?.getProperty === this.source.getProperty && !this.#fixed;
  }

  /** The trees as they are now. Values are read live, so only a change of names makes new ones. */
  list(): readonly Branch[] {
    const fixed = this.#fixedRoots;
    if (fixed) return fixed;
    const { source } = this;
    const names = [...source.getPropertyNames()];
    const last = this.#listed;
    if (last?.names.size === names.length && names.every((it) => last.names.has(it))) {
      return last.roots;
    }
    const roots = [liveRoot(this.#layer, names, (name) => source.getProperty(name))];
    this.#listed = { names: new Set(names), roots };
    return roots;
  }

  /** Whether one of these variables has been set or deleted since the names were listed. */
  hasChanged(names: readonly string[]): boolean {
    const { values } = this.#variables!;
    return names.some((name) => hasVariable(values, name) !== this.#listed!.names.has(name));
  }

  /**
   * What a user's own source says when it is asked for the key, or for its items. It may know keys
   * that it does not list, and to ask costs less than to go through its names.
   */
  ask(key: string): readonly Branch[] | undefined {
    if (this.readsVariables) return undefined;
    const layer = this.#layer;
    const settings: Setting[] = [];
    const ask = (name: string): boolean => {
      const value = this.source.getProperty(name);
      return value != null && settings.push({ layer, name, steps: stepsOf(name), value }) > 0;
    };
    if (!ask(key)) while (ask(`${key}[${settings.length}]`));
    return settings.length > 0 ? [new Branch(layer, settings)] : undefined;
  }

  get #fixedRoots(): readonly Branch[] | undefined {
    const { source } = this;
    const methods = this.#fixed?.methods;
    const isUnchanged =
      methods?.getProperty === source.getProperty &&
      methods.getPropertyNames === source.getPropertyNames;
    return isUnchanged ? this.#fixed!.roots : undefined;
  }
}

const bySource = /* @__PURE__ */ new WeakMap<PropertySource, SourceTrees>();

export function treesOf(source: PropertySource): SourceTrees {
  let trees = bySource.get(source);
  if (!trees) bySource.set(source, (trees = new SourceTrees(source)));
  return trees;
}

export function hasVariable(variables: Variables, name: string): boolean {
  return Object.hasOwn(variables, name) && variables[name] !== undefined;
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
