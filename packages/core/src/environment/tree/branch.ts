import { canonical, isIndex, isNumber, wordsOf, type Step } from './steps.js';

/** What the settings of one source, or of one document of a file, have in common. */
export interface Layer {
  readonly source: { readonly name: string; getOrigin?(key: string): string | undefined };
  /** In a variable's name, `_` may end a step or only a word: `POOL_SIZE` is either. */
  readonly isVariable?: boolean;
  /** How `${...}` is read in its values, if not as usual: as a shell does, or not at all. */
  readonly syntax?: 'shell' | 'literal';
  /** It counts only under some profile, and so has no say in which profiles are active. */
  readonly isForProfile?: boolean;
}

/** A value, under its key as that was written. */
export interface Setting {
  readonly layer: Layer;
  /** Its flat name in its source: `db.hosts[0]`, or `DB_HOSTS_0`. */
  readonly name: string;
  readonly steps: readonly Step[];
  /** With its placeholders unresolved. It may be `null`, or an empty list. */
  readonly value: unknown;
  /** It is `{}`: a section that is there, and has no value. */
  readonly isEmptySection?: boolean;
  readonly line?: number | undefined;
}

/** `application.yaml:12`, `DB_URL in .env:3`, or else the source's name. */
export function originOf({ layer: { source }, name, line }: Setting): string {
  return source.getOrigin?.(name) ?? (line ? `${source.name}:${line}` : source.name);
}

/** A branch that answers to a name, and how its own name is written. */
export interface Match {
  readonly branch: Branch;
  readonly spelling: string;
}

interface Contents {
  readonly leaves: Setting[];
  /** By canonical name. */
  readonly children: Map<string, Match[]>;
  longestName: number;
}

/**
 * The settings of one layer that share their first `depth` steps. A layer's tree grows from its
 * root as it is asked, so a part that nobody reads costs nothing.
 */
export class Branch {
  #contents: Contents | undefined;

  constructor(
    readonly layer: Layer,
    readonly settings: Setting[],
    readonly depth = 0,
  ) {}

  /** The settings that give this very key a value. */
  get leaves(): readonly Setting[] {
    return this.#open().leaves;
  }

  /** Whether it has the items `0` to `n`, and no number beyond a gap. */
  get isWholeList(): boolean {
    const { children } = this.#open();
    if (!children.has('0')) return false;
    return (this.#isWholeList ??= this.numbers().every((it, _, all) => it < all.length));
  }
  #isWholeList: boolean | undefined;

  /** Whether it is a whole list that was written as one, with `[0]` or in a file's own syntax. */
  get isIndexed(): boolean {
    return this.isWholeList && isIndex(this.firstItem!.settings[0]!.steps[this.depth]!);
  }

  get firstItem(): Branch | undefined {
    return this.#open().children.get('0')?.[0]!.branch;
  }

  /** The canonical names one step down. */
  names(): string[] {
    return [...this.#open().children.keys()];
  }

  numbers(): number[] {
    return this.names().filter(isNumber).map(Number);
  }

  /** The branches one step down that answer to the name, the nearest spelling first. */
  named(name: string, wanted = canonical(name)): readonly Match[] {
    const matches = this.layer.isVariable
      ? this.#spell(wanted)
      : (this.#open().children.get(wanted) ?? []);
    if (matches.length < 2) return matches;
    const rank = ({ spelling }: Match): number =>
      spelling === name ? 0 : wordsOf(spelling) === wordsOf(name) ? 1 : 2;
    return matches.toSorted((a, b) => rank(a) - rank(b));
  }

  /** Every run of words that makes up the canonical name. */
  #spell(wanted: string): Match[] {
    if (wanted === '') return [{ branch: this, spelling: '' }];
    const { children, longestName } = this.#open();
    const found = [...(children.get(wanted) ?? children.get(wanted.replaceAll('-', '')) ?? [])];
    for (let end = 1; end < wanted.length && end <= longestName; end++) {
      const words = children.get(wanted.slice(0, end));
      // `HOSTS_1_0` is not `hosts[10]`.
      if (!words || /^\d\d/.test(wanted.slice(end - 1))) continue;
      for (const word of words) {
        for (const { branch, spelling } of word.branch.#spell(
          wanted.slice(end).replace(/^-/, ''),
        )) {
          found.push({ branch, spelling: `${word.spelling}_${spelling}` });
        }
      }
    }
    return found;
  }

  #open(): Contents {
    if (this.#contents) return this.#contents;
    const contents: Contents = { leaves: [], children: new Map(), longestName: 0 };
    const bySpelling = new Map<string, Branch>();
    for (const setting of this.settings) {
      const spelling = setting.steps[this.depth]?.name;
      if (spelling === undefined) {
        if (!setting.isEmptySection) contents.leaves.push(setting);
        continue;
      }
      let branch = bySpelling.get(spelling);
      if (!branch) {
        bySpelling.set(spelling, (branch = branchOf(this.layer, [], this.depth + 1)));
        const name = canonical(spelling);
        const matches = contents.children.get(name);
        if (matches) matches.push({ branch, spelling });
        else contents.children.set(name, [{ branch, spelling }]);
        contents.longestName = Math.max(contents.longestName, name.length);
      }
      branch.settings.push(setting);
    }
    return (this.#contents = contents);
  }
}

/** If the class named itself, TypeScript would give it an alias that no bundler can drop. */
function branchOf(layer: Layer, settings: Setting[], depth: number): Branch {
  return new Branch(layer, settings, depth);
}
