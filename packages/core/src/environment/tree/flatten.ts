import { VernalError } from '../../errors.js';
import { isInstanceOf, isPlainObject } from '../../support/objects.js';
import { Branch, type Layer, type Setting } from './branch.js';
import { indexStep, stepsOf, type Step } from './steps.js';

/** For each object and list of a file, the line of each of its keys. */
export type Lines = ReadonlyMap<unknown, ReadonlyMap<unknown, number>>;

/** Nested properties, as a tree and by their flat names. */
export interface Flattened {
  readonly root: Branch;
  /** A list is under its own name, and its items under `name[0]`. */
  readonly byName: ReadonlyMap<string, Setting>;
}

/** Reads an object or a `Map`. A key that `lines` lacks takes the line of its holder. */
export function flatten(layer: Layer, properties: object, lines?: Lines): Flattened {
  const byName = new Map<string, Setting>();
  const holders = new Set<unknown>([properties]);

  function add(name: string, steps: readonly Step[], value: unknown, line?: number): void {
    const isList = Array.isArray(value);
    if (!isList && !isPlainObject(value) && !isInstanceOf(value, Map)) {
      if (value !== undefined) byName.set(name, { layer, name, steps, value, line });
      return;
    }
    if (holders.has(value)) {
      const reason = `The property '${name}' of '${layer.source.name}' contains itself.`;
      throw new VernalError('INVALID_ARGUMENT', reason);
    }
    const entries = entriesOf(value);
    if (isList) byName.set(name, { layer, name, steps, value: [...value], line });
    else if (entries.length === 0 && !byName.has(name)) {
      byName.set(name, { layer, name, steps, value, line, isEmptySection: true });
    }
    holders.add(value);
    for (const [key, item] of entries) {
      const own = isList
        ? [{ ...indexStep(key as number, 'nesting'), item }]
        : stepsOf(`${key}`, 'nesting');
      const path = name + own.map(({ text }) => text).join('');
      add(path, [...steps, ...own], isList ? (item ?? null) : item, lineOf(value, key) ?? line);
    }
    holders.delete(value);
  }
  const lineOf = (holder: unknown, key: unknown): number | undefined =>
    lines?.get(holder)?.get(key);

  for (const [key, value] of entriesOf(properties)) {
    add(`${key}`, stepsOf(`${key}`), value, lineOf(properties, key));
  }
  const hasItems = ({ value }: Setting): boolean => Array.isArray(value) && value.length > 0;
  const settings = [...byName.values()].filter((setting) => !hasItems(setting));
  return { root: new Branch(layer, settings), byName };
}

/** The value as a source's own `getProperty` gives it. As in Spring, `null` is empty text. */
export function flatValueOf(setting: Setting | undefined): unknown {
  if (!setting || setting.isEmptySection) return undefined;
  const { value } = setting;
  return Array.isArray(value) ? value.map((item) => item ?? '') : (value ?? '');
}

export function flatNamesOf(byName: Flattened['byName']): string[] {
  return [...byName.values()].filter((it) => !it.isEmptySection).map(({ name }) => name);
}

function entriesOf(holder: object): [unknown, unknown][] {
  return Array.isArray(holder) || isInstanceOf(holder, Map)
    ? [...holder.entries()]
    : Object.entries(holder);
}
