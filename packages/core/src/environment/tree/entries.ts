import type { Branch, Setting } from './branch.js';
import type { Place } from './place.js';
import { fits, type Shape } from './shape.js';
import { canonical, isIndex, keyOf, type Step } from './steps.js';

/**
 * Divides the settings under a place into the entries of a record. Where a key ends depends on what
 * the values are to be: `a.b.size` is the key `a.b.size` in a record of numbers, and `a.b` in a
 * record of objects that have a `size`.
 */
export function entriesAt(place: Place, shapeOf: (setting: Setting) => Shape): Map<string, Place> {
  const division = new Division(place, shapeOf);
  const branches = place.branches;
  // Files come first, since only they show how a key is spelt.
  for (const branch of branches) if (!branch.layer.isVariable) division.addKeys(branch);
  if (branches.some(({ layer }) => layer.isVariable)) division.matchVariables();
  for (const branch of branches) if (branch.layer.isVariable) division.addKeys(branch);
  return division.entries();
}

class Division {
  readonly #keys = new Map<string, readonly Step[]>();
  /** For each key, in its canonical spelling, the branch that brought it. */
  readonly #owners = new Map<string, Branch>();
  /** The entry of each setting: its key there, and the number of steps up to the key's end. */
  readonly #assigned = new Map<Setting, { key: string; end: number }>();
  readonly #ownKeys = new Map<Branch['layer'], Set<string>>();
  /** For a variable, the ends at which its words spell a key of a file. */
  readonly #knownEnds = new Map<Setting, number[]>();
  /** The first steps that are followed by a field, and so are keys by themselves. */
  readonly #shortKeys = new Set<string>();

  constructor(
    readonly place: Place,
    readonly shapeOf: (setting: Setting) => Shape,
  ) {
    for (const { settings, depth } of place.branches) {
      for (const setting of settings) {
        const [shape, { steps }] = [shapeOf(setting), setting];
        if (shape.fields?.size && steps[depth + 1] && fits(shape, setting, depth + 1)) {
          this.#shortKeys.add(canonical(steps[depth]!.name));
        }
      }
    }
  }

  addKeys(branch: Branch): void {
    const { layer, depth } = branch;
    const own = this.#ownKeys.get(layer) ?? new Set();
    this.#ownKeys.set(layer, own);
    const spellings = new Map<string, Map<string, readonly Step[]>>();
    for (const setting of branch.settings) {
      if (setting.steps.length === depth) continue;
      const end = this.#endOfKey(setting, depth);
      const steps = setting.steps.slice(depth, end);
      const key = layer.isVariable ? keyOf(steps).toLowerCase() : keyOf(steps);
      this.#assigned.set(setting, { key, end });
      if (own.has(key) || this.#knownEnds.get(setting)?.includes(end)) continue;
      own.add(key);
      const name = steps.map((step) => canonical(step.name)).join('.');
      spellings.set(name, (spellings.get(name) ?? new Map()).set(key, steps));
    }
    for (const [name, keys] of spellings) {
      // Another spelling is the same key, unless one file has both.
      if (this.#owners.has(name) && keys.size === 1) continue;
      this.#owners.set(name, branch);
      for (const [key, steps] of keys) this.#keys.set(key, steps);
    }
  }

  matchVariables(): void {
    for (const steps of this.#keys.values()) {
      for (const { layer, settings, depth } of this.place.at(steps).branches) {
        for (const setting of layer.isVariable ? settings : []) {
          this.#knownEnds.set(setting, [...(this.#knownEnds.get(setting) ?? []), depth]);
        }
      }
    }
  }

  entries(): Map<string, Place> {
    const entries = new Map<string, Place>();
    for (const [key, steps] of this.#keys) {
      const entry = this.place.at(steps).only((setting, { layer, depth }) => {
        const assigned = this.#assigned.get(setting);
        if (assigned?.end !== depth) return false;
        return assigned.key === key || !!layer.isVariable || !this.#ownKeys.get(layer)!.has(key);
      });
      if (entry.branches.length > 0) entries.set(key, entry);
    }
    return entries;
  }

  #endOfKey(setting: Setting, depth: number): number {
    const { steps } = setting;
    const shape = this.shapeOf(setting);
    const known = this.#knownEnds.get(setting)?.toSorted((a, b) => b - a) ?? [];
    if (steps.length === depth + 1) return steps.length;
    const cuts = cutsOf(steps, depth);
    const endsWritten = (end: number): boolean =>
      !steps[end] || steps[end].joint === 'nesting' || isIndex(steps[end]);
    // At the top of a file, dots are only a short way to nest.
    const written = steps[depth]!.joint === 'nesting' ? [cuts.find(endsWritten)!] : [];

    if (shape.types) {
      const isShort = this.#shortKeys.has(canonical(steps[depth]!.name));
      const nested = cuts.find((end) => steps[end]?.joint === 'nesting') ?? steps.length;
      const mayBeKey = (end: number): boolean => {
        if (!shape.fields?.size || end === cuts[0] || end === written[0]) return true;
        return end <= nested && (steps[end]?.joint === 'nesting' || !isShort);
      };
      const isDescribed = shape.isExact && shape.fields?.size;
      const order = [...known, ...(isDescribed ? [] : written), ...cuts.filter(mayBeKey)];
      const fitting = order.find((end) => fits(shape, setting, end));
      if (fitting !== undefined) return fitting;
      if (shape.isExact) return known[0] ?? written[0] ?? cuts[0]!;
    }
    // A key that has a value cannot be a section as well, so the keys below it stand beside it.
    const isFree = (end: number): boolean => {
      if (!steps[end] || isIndex(steps[end])) return true;
      const { leaf, isList } = this.place.at(steps.slice(depth, end));
      return !isList && (leaf?.value ?? '') === '';
    };
    return [...known, ...written, ...cuts.filter((end) => end > (written[0] ?? 0))].find(isFree)!;
  }
}

/** The numbers of steps after which a key that starts at `depth` could end. */
function cutsOf(steps: readonly Step[], depth: number): number[] {
  const cuts: number[] = [];
  for (let end = depth + 1; end < steps.length; end++) {
    const { joint } = steps[end]!;
    if (joint === 'nesting' || (joint === 'mark' && steps[end - 1]!.name !== '')) cuts.push(end);
  }
  return [...cuts, steps.length];
}
