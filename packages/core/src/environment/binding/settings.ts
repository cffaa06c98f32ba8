import type { HasSources, Property } from '../lookup.js';
import { SystemEnvironmentPropertySource } from '../property-source.js';

/** A property on its way down to its place in the bound object. */
export interface Setting {
  readonly property: Property;
  /** The steps of its key that are still to be taken. */
  readonly path: readonly string[];
  /** In a variable's name, `_` may end a step or only a word: `POOL_SIZE` is either. */
  readonly isVariable: boolean;
  /** Its value with placeholders resolved. */
  read(): unknown;
}

/** Every property under the prefix, in order of precedence. */
export function settingsUnder(
  environment: HasSources,
  prefix: string,
  read: (property: Property) => unknown,
): Setting[] {
  const settings = [...environment.propertySources].flatMap((source) => {
    const isVariable = source instanceof SystemEnvironmentPropertySource;
    const keys = [...source.getPropertyNames()];
    // A list is built from its items, where those have keys of their own.
    const lists = new Set(keys.flatMap(listsAbove));
    return keys.flatMap((key) => {
      const property = { key, value: source.getProperty(key), source };
      if (lists.has(key) && Array.isArray(property.value)) return [];
      const path = stepsOf(isVariable ? key.toLowerCase().replaceAll('_', '.') : key);
      return { property, path, isVariable, read: () => read(property) };
    });
  });
  return stepsOf(prefix).reduce(descend, settings);
}

/** The settings that lie under the name, with the steps that spell it taken off. */
export function descend(settings: readonly Setting[], name: string): Setting[] {
  const wanted = canonical(name);
  return settings.flatMap((setting) => {
    const { path, isVariable } = setting;
    const most = isVariable || name.includes('.') ? path.length : Math.min(path.length, 1);
    for (let taken = 1; taken <= most; taken++) {
      if (canonical(path.slice(0, taken).join('')) !== wanted) continue;
      return { ...setting, path: path.slice(taken) };
    }
    return [];
  });
}

/** As {@link descend}, but keeps apart keys of one source that differ only in spelling. */
export function settingsNamed(settings: readonly Setting[], name: string): Setting[] {
  const isExact = ({ path, isVariable }: Setting): boolean => !isVariable && path[0] === name;
  const exactIn = new Set(settings.filter(isExact).map(({ property }) => property.source));
  const candidates = settings.filter((it) => isExact(it) || !exactIn.has(it.property.source));
  return descend(candidates, name);
}

/** `a` and `a[0].b` for `a[0].b[1]`. */
function listsAbove(key: string): string[] {
  return Array.from(key.matchAll(/\[/g), ({ index }) => key.slice(0, index));
}

function stepsOf(key: string): string[] {
  return key.match(/(?<=\[)[^\]]+|[^.[\]]+/g) ?? [];
}

function canonical(name: string): string {
  return name.toLowerCase().replace(/[-_.]/g, '');
}
