import { Environment } from '../environment/environment.js';
import { NAMESPACES } from '../environment/profile-settings.js';
import { matchesProfiles } from '../environment/profiles.js';
import { Branch, originOf, type Setting } from '../environment/tree/branch.js';
import { flatten, type Flattened } from '../environment/tree/flatten.js';
import { canonical, isIndex } from '../environment/tree/steps.js';
import { VernalError } from '../errors.js';
import type { Resource } from '../resources/resource.js';
import { didYouMean } from '../support/near-matches.js';
import { malformed, type ConfigDocument } from './document.js';
import { FileSource } from './file-source.js';
import { readJson } from './json.js';
import { beyondLimit, type Limits } from './limits.js';
import { readProperties } from './properties.js';
import { readText, type ReadOptions } from './read-file.js';
import { readYaml } from './yaml.js';

type Reader = (text: string, description: string, limits: Limits) => ConfigDocument[];

/** By extension. Of two files that differ in nothing else, the earlier here wins. */
export const READERS: ReadonlyMap<string, Reader> = new Map([
  ['properties', readProperties],
  ['yml', readYaml],
  ['yaml', readYaml],
  ['json', readJson],
]);

const SETS_PROFILES = /^(?:vernal|spring)\.profiles\.(?:active|default)(?:$|\[)/;
const OLD_ON_PROFILE = /^(?:vernal|spring)\.profiles(?:$|\[)/;
/** These two are tested against a canonical key, less its namespace and its indexes. */
const ON_PROFILE = 'config.activate.onprofile';
const ACTIVATION = /^config\.activate(?:$|\.)|(?:^|\.)onprofiles?$/;
/** A faulty condition is refused in these spellings. In others, files have always loaded. */
const USUAL_ON_PROFILE = /^(?:vernal|spring)\.config\.activate\.on-?profile(?:$|\[)/i;
const NEEDS_NO_PROFILE = 'cannot be set where a profile is already needed to read it.';

/** One document of a file. */
export interface Document extends Flattened {
  /** It applies if one of the profile expressions holds. With none, it always does. */
  readonly onProfile: readonly string[];
}

/** A parsed YAML, JSON or `.properties` file. */
export class ConfigFile {
  readonly resource: Resource;
  readonly warnings: string[] = [];
  /** The profiles that its documents name. */
  readonly profiles = new Set<string>();
  readonly #documents: readonly Document[];

  /** `isForProfile` says that the file itself is read only under some profile. */
  constructor(resource: Resource, extension: string, options: ReadOptions, isForProfile = false) {
    this.resource = resource;
    const { limits } = options;
    const read = READERS.get(extension)!;
    const documents = read(readText(resource, options), resource.description, limits);
    this.#documents = documents.flatMap((it) => this.#toDocument(it, isForProfile, limits) ?? []);
  }

  /** The documents that apply under the profiles. With no `profiles`, those that always do. */
  documentsFor(profiles?: readonly string[]): Document[] {
    const isActive = (name: string): boolean => profiles!.includes(name);
    return this.#documents.filter(
      ({ onProfile }) =>
        onProfile.length === 0 ||
        (profiles && onProfile.some((it) => matchesProfiles(it, isActive))),
    );
  }

  #toDocument(parsed: ConfigDocument, isForProfile: boolean, limits: Limits): Document | undefined {
    const { description } = this.resource;
    const layer = { source: { name: description }, isForProfile };
    const { root, byName } = flatten(layer, parsed.properties, parsed.lines);
    const deep = root.settings.find(({ steps }) => steps.length > limits.depth);
    if (deep) throw beyondLimit(originOf(deep), 'depth', limits);

    const own = new Map<Setting, string>();
    for (const setting of byName.values()) {
      const key = setting.isEmptySection ? undefined : ownKeyOf(setting);
      if (key !== undefined) own.set(setting, key);
    }
    const matching = (test: (key: string, setting: Setting) => boolean): Setting[] =>
      [...own].filter(([setting, key]) => test(key, setting)).map(([setting]) => setting);
    const refuse = (pattern: RegExp, reason: string): void => {
      const [found] = matching((_, it) => pattern.test(it.name) && hasValue(it));
      if (found) throw malformed(description, found.line!, `'${found.name}' ${reason}`);
    };
    refuse(OLD_ON_PROFILE, "means nothing. Write 'vernal.config.activate.on-profile'.");

    const conditions = matching((key) => key === ON_PROFILE);
    layer.isForProfile ||= conditions.length > 0;
    const isStrict = conditions.some(({ name }) => USUAL_ON_PROFILE.test(name));
    if (isForProfile || isStrict) refuse(SETS_PROFILES, NEEDS_NO_PROFILE);
    let onProfile: string[] = [];
    try {
      if (conditions[0]) onProfile = this.#expressionsOf(conditions[0], { root, byName });
    } catch (error) {
      if (isStrict || !(error instanceof VernalError)) throw error;
      const origin = originOf(conditions[0]!);
      const fault = error.message.replace(`${origin}: `, '');
      return void this.warnings.push(`${origin}: This document does not apply. ${fault}`);
    }
    const [unknown] = matching((key, it) => {
      return (
        key !== ON_PROFILE && ACTIVATION.test(key) && (key !== 'config.activate' || hasValue(it))
      );
    });
    if (unknown) return void this.warnings.push(unknownActivation(unknown));
    const [late] = matching((key, it) => key.startsWith('profiles.') && hasValue(it));
    if (late && layer.isForProfile) {
      this.warnings.push(
        `${originOf(late)}: '${late.name}' is passed over. It ${NEEDS_NO_PROFILE}`,
      );
    }
    if (conditions.length === 0) return { root, byName, onProfile };
    const isOrdinary = (setting: Setting): boolean => own.get(setting) !== ON_PROFILE;
    return {
      root: new Branch(layer, root.settings.filter(isOrdinary)),
      byName: new Map([...byName].filter(([, setting]) => isOrdinary(setting))),
      onProfile,
    };
  }

  #expressionsOf({ name, line }: Setting, document: Flattened): string[] {
    const { description } = this.resource;
    const own = new Environment({ sources: [new FileSource(description, [document])] });
    const expressions = own.getRequiredProperty(name.replace(/\[\d+\]$/, ''), [String]);
    try {
      own.acceptsProfiles(...expressions);
    } catch (error) {
      throw malformed(description, line!, (error as Error).message);
    }
    for (const it of expressions) matchesProfiles(it, (profile) => !!this.profiles.add(profile));
    if (expressions.some((it) => /["']/.test(it))) {
      const reason = `The quotes in '${name}' are taken as part of a profile's name. Remove them.`;
      this.warnings.push(`${description}:${line}: ${reason}`);
    }
    return expressions;
  }
}

/** `config.activate.onprofile` for `spring.config.activate.on-profile[0]`. */
function ownKeyOf({ steps: [first, ...rest] }: Setting): string | undefined {
  if (!NAMESPACES.includes(first!.name.toLowerCase())) return undefined;
  const names = rest.filter((step) => !isIndex(step)).map(({ name }) => canonical(name));
  return names.join('.');
}

function hasValue({ value }: Setting): boolean {
  return (value ?? '') !== '';
}

function unknownActivation(setting: Setting): string {
  const { name, steps } = setting;
  const known = `${steps[0]!.name}.config.activate.on-profile`;
  const hint = didYouMean(name, [known]) ?? `The one known condition is '${known}'.`;
  return `${originOf(setting)}: This document does not apply, since its condition '${name}' is unknown. ${hint}`;
}
