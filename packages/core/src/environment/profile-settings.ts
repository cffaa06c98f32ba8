import { convertValue } from '../conversion/convert-value.js';
import { VernalError } from '../errors.js';
import { describe, Lookup, type HasSources } from './lookup.js';
import { addTo } from './notes.js';
import { checkedProfiles } from './profiles.js';
import { readProperty } from './property.js';
import type { Branch } from './tree/branch.js';
import { entriesAt } from './tree/entries.js';
import { Place } from './tree/place.js';
import { addWarning } from './warnings.js';

/** Our own settings may start with either. */
export const NAMESPACES = ['vernal', 'spring'];

const USUAL_NAME = /^(?:[a-z.]+(?:\[0\])?|[a-zA-Z_]+(?:_0)?)$/;

/** What the properties under `vernal.profiles` and `spring.profiles` say. */
export class ProfileSettings {
  readonly #lookup: Lookup;

  constructor(readonly environment: HasSources) {
    this.#lookup = new Lookup(environment);
  }

  listed(kind: 'active' | 'default'): string[] | undefined {
    const place = this.#find(kind);
    // A fault is refused under the key's usual names. Under others, files have always loaded.
    const isUsual = place.settings.some(({ name }) => USUAL_NAME.test(name));
    return isUsual ? this.#read(kind, place) : this.#readOrWarn(kind, place);
  }

  /** As in Spring Boot, every source may add some. */
  included(): string[] {
    const places = this.#find('include').branches.map((branch) => new Place([branch]));
    return places.toReversed().flatMap((place) => this.#readOrWarn('include', place) ?? []);
  }

  /** Each profile, followed by the members of its group and of theirs. */
  withMembers(profiles: readonly string[]): string[] {
    const found = new Set<string>();
    const pending = profiles.toReversed();
    for (let name; (name = pending.pop()) !== undefined;) {
      if (found.has(name)) continue;
      found.add(name);
      const group = this.#find(`group.${name}`);
      if (group.branches.length === 0) continue;
      const members = this.#readOrWarn(`group.${name}`, group) ?? [];
      pending.push(...members.toReversed());
    }
    return [...found];
  }

  /** The names of the groups. */
  groups(): string[] {
    const entries = entriesAt(this.#find('group', true), () => ({ types: ['array', 'string'] }));
    return [...entries.keys()];
  }

  /** The order of the sources decides, whichever of the two namespaces each one uses. */
  #find(key: string, isSection = false): Place {
    const found = NAMESPACES.flatMap(
      (it) => this.#lookup.find(`${it}.profiles.${key}`, isSection).branches,
    );
    const branches = found.filter(({ layer }) => !layer.isForProfile);
    if (branches.length < 2) return new Place(branches);
    const order = new Map(this.#lookup.root.branches.map(({ layer }, at) => [layer, at]));
    const rank = ({ layer }: Branch): number => order.get(layer) ?? -1;
    return new Place(branches.sort((a, b) => rank(a) - rank(b)));
  }

  #read(key: string, place: Place): string[] | undefined {
    const property = readProperty(this.#lookup, `vernal.profiles.${key}`, [String], place);
    if (!property) return undefined;
    const names = convertValue(property.value, [String], property) as string[];
    return checkedProfiles(names.filter(Boolean));
  }

  #readOrWarn(key: string, place: Place): string[] | undefined {
    try {
      return this.#read(key, place);
    } catch (error) {
      if (!(error instanceof VernalError)) throw error;
      const [setting] = place.settings;
      const subject = describe(setting!.name, setting!);
      addWarning(this.environment, `${subject} is passed over. ${error.message}`);
      return undefined;
    }
  }
}

const named = /* @__PURE__ */ new WeakMap<object, Set<string>>();

/** Notes that a source, or a user of an environment, has something to say of the profile. */
export function noteProfile(owner: object, name: string): void {
  addTo(named, owner, name);
}

/**
 * The profiles that the environment was asked about, that its files are for, or that are groups;
 * and apart from those, the members of the groups.
 */
export function profileMentions(environment: HasSources): { named: string[]; members: string[] } {
  const owners = [environment, ...environment.propertySources];
  const settings = new ProfileSettings(environment);
  const groups = settings.groups();
  return {
    named: [...owners.flatMap((owner) => [...(named.get(owner) ?? [])]), ...groups],
    members: settings.withMembers(groups),
  };
}
