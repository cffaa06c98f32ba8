import { Environment } from '../environment/environment.js';
import {
  MapPropertySource,
  SystemEnvironmentPropertySource,
  type PropertySource,
} from '../environment/property-source.js';
import type { Resource } from '../resources/resource.js';
import { malformed, type ConfigDocument } from './document.js';
import { readDotenv } from './dotenv.js';
import { readJson } from './json.js';
import { readProperties } from './properties.js';
import { readYaml } from './yaml.js';

type Reader = (text: string, description: string) => ConfigDocument[];

/** By extension. Of two files that differ in nothing else, the earlier here wins. */
export const READERS: ReadonlyMap<string, Reader> = new Map([
  ['properties', readProperties],
  ['yml', readYaml],
  ['yaml', readYaml],
  ['json', readJson],
]);

const ON_PROFILE = /^(?:vernal|spring)\.config\.activate\.on-?profile(?=$|\[)/i;
const SETS_PROFILES = /^(?:vernal|spring)\.profiles\.(?:active|default)(?:$|\[)/;
const OLD_ON_PROFILE = /^(?:vernal|spring)\.profiles(?:$|\[)/;

/** One document, flattened, with the profile expressions of which one must hold for it to count. */
interface Section {
  readonly values: ReadonlyMap<string, unknown>;
  readonly lines: ReadonlyMap<string, number>;
  readonly onProfile: { readonly expressions: string[]; readonly line: number } | undefined;
}

/** A parsed YAML, JSON or `.properties` file. */
export class ConfigFile {
  readonly #description: string;
  readonly #sections: readonly Section[];

  /** `isForProfile` says that the file itself is read only under some profile. */
  constructor(resource: Resource, extension: string, encoding?: string, isForProfile = false) {
    this.#description = resource.description;
    const text = resource.readText(encoding);
    const documents = READERS.get(extension)!(text, resource.description);
    this.#sections = documents.map((document) => this.#toSection(document, isForProfile));
  }

  /** The documents that apply, a later one winning. With no `profiles`, those that always do. */
  toSource(profiles?: Environment): PropertySource {
    const values = new Map<string, unknown>();
    const lines = new Map<string, number>();
    for (const section of this.#sections.filter((it) => this.#applies(it, profiles))) {
      // A list is replaced whole, so no item of a longer one may stay behind.
      const replaced = new Set(Array.from(section.values.keys(), withoutIndex));
      for (const key of values.keys()) if (replaced.has(withoutIndex(key))) values.delete(key);
      for (const [key, value] of section.values) {
        values.set(key, value);
        lines.set(key, lineOf(key, section.lines));
      }
    }
    const getOrigin = (key: string): string => `${this.#description}:${lines.get(key)}`;
    return Object.assign(new MapPropertySource(this.#description, values), { getOrigin });
  }

  #applies({ onProfile }: Section, profiles: Environment | undefined): boolean {
    if (!onProfile) return true;
    try {
      return profiles?.acceptsProfiles(...onProfile.expressions) ?? false;
    } catch (error) {
      throw malformed(this.#description, onProfile.line, (error as Error).message);
    }
  }

  #toSection({ properties, lines }: ConfigDocument, isForProfile: boolean): Section {
    const flat = new MapPropertySource(this.#description, properties);
    const keys = [...flat.getPropertyNames()];
    const refuse = (pattern: RegExp, reason: string): void => {
      const key = keys.find((it) => pattern.test(it) && flat.getProperty(it) !== '');
      if (key) throw malformed(this.#description, lineOf(key, lines), `'${key}' ${reason}`);
    };
    refuse(OLD_ON_PROFILE, "means nothing. Write 'vernal.config.activate.on-profile'.");
    const condition = keys.find((key) => ON_PROFILE.test(key));
    if (condition || isForProfile) {
      refuse(SETS_PROFILES, 'cannot be set where a profile is already needed to read it.');
    }
    const ordinary = keys.filter((key) => !ON_PROFILE.test(key));
    const values = new Map(ordinary.map((key) => [key, flat.getProperty(key)]));
    if (!condition) return { values, lines, onProfile: undefined };
    const own = new Environment({ sources: [flat] });
    const expressions = own.getRequiredProperty(withoutIndex(condition), [String]);
    return { values, lines, onProfile: { expressions, line: lineOf(condition, lines) } };
  }
}

/** A `.env` file, whose names answer keys as the process's variables do. */
export class DotenvSource extends SystemEnvironmentPropertySource {
  readonly #lines: ReadonlyMap<string, number>;

  constructor(resource: Resource, encoding?: string) {
    const { variables, lines } = readDotenv(resource.readText(encoding), resource.description);
    super(resource.description, Object.fromEntries(variables));
    this.#lines = lines;
  }

  override getOrigin(key: string): string {
    return `${super.getOrigin(key)}:${this.#lines.get(this.variableFor(key)!)}`;
  }
}

function withoutIndex(key: string): string {
  return key.replace(/\[\d+\].*/s, '');
}

/** A key that an alias brought in has no line of its own, and takes that of its nearest holder. */
function lineOf(key: string, lines: ReadonlyMap<string, number>): number {
  const holder = key.replace(/[.[][^.[]*$/, '');
  return lines.get(key) ?? (holder === key ? 1 : lineOf(holder, lines));
}
