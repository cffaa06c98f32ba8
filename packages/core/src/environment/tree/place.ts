import { VernalError } from '../../errors.js';
import { Branch, originOf, type Match, type Setting } from './branch.js';
import { canonical, indexStep, isIndex, isNumber, wordsOf, type Step } from './steps.js';

/** A variable's branch may answer to a name that spans several of its steps. */
const ANY_NAME = 0;

/** The items at a place, up to the first gap, and a setting that lies beyond that gap. */
export interface List {
  readonly items: readonly Place[];
  readonly stray: Setting | undefined;
}

/** With more branches than this, as a file of many documents has, a place indexes their names. */
const MOST_BRANCHES_SEARCHED = 8;
/** One name has spellings without end. */
const MOST_CHILDREN_KEPT = 1000;

/**
 * One key in all sources at once. Every reader finds its values through this class, which holds
 * the rules for precedence and for lists:
 *
 * - The first branch that has a value gives it. Sections are merged.
 * - A value, or items that are numbered from 0 with no gap, replace the lists of later branches.
 *   Other numbers change just those items.
 */
export class Place {
  #list: List | undefined;
  #listLength: number | undefined;
  /** The positions of the branches that have each canonical name, and of those of variables. */
  #index: Map<string | typeof ANY_NAME, number[]> | undefined;
  /** The children that have many branches, so that each is gathered and indexed once. */
  #children: Map<string, Place> | undefined;

  /** `branches` are in order of precedence. */
  constructor(readonly branches: readonly Branch[]) {}

  get settings(): Setting[] {
    return this.branches.flatMap(({ settings }) => settings);
  }

  /** The setting that gives this key its value, unless a list does. */
  get leaf(): Setting | undefined {
    return this.#valueBranch?.leaves[0];
  }

  /** Whether its value is a list. Numbered sections, as in `DB_0_URL`, are one only on request. */
  get isList(): boolean {
    return this.#valueBranch?.leaves.length === 0;
  }

  /** Whether there are keys below it, or it was written as `{}`. */
  get isSection(): boolean {
    return this.branches.some(({ settings, leaves }) => settings.length > leaves.length);
  }

  get list(): List {
    return (this.#list ??= this.#gatherList());
  }

  /** The place some steps down. With `isExact`, no other spelling counts. */
  at(steps: readonly Step[], isExact = false): Place {
    return steps.reduce<Place>((place, step) => place.#child(step, isExact), this);
  }

  /** The same place with only the settings that pass. */
  only(passes: (setting: Setting, branch: Branch) => boolean): Place {
    const branches = this.branches.flatMap((branch) => {
      const kept = branch.settings.filter((setting) => passes(setting, branch));
      if (kept.length === branch.settings.length) return branch;
      return kept.length > 0 ? new Branch(branch.layer, kept, branch.depth) : [];
    });
    return placeOf(branches);
  }

  get #valueBranch(): Branch | undefined {
    return this.branches.find((branch) => branch.leaves.length > 0 || isListOfValues(branch));
  }

  /** How many branches there are down to the first layer that says what the whole list is. */
  get #listBranchCount(): number {
    if (this.#listLength !== undefined) return this.#listLength;
    const { branches } = this;
    const first = branches.find(({ leaves, isWholeList }) => leaves.length > 0 || isWholeList);
    const last = branches.findLastIndex(({ layer }) => !first || layer === first.layer);
    return (this.#listLength = last + 1);
  }

  #child(step: Step, isExact: boolean): Place {
    const { length } = this.branches;
    if (length <= MOST_BRANCHES_SEARCHED)
      return length > 0 ? this.#gatherChild(step, isExact) : this;
    const children = (this.#children ??= new Map<string, Place>());
    const id = `${isExact} ${isIndex(step)} ${step.name}`;
    const child = children.get(id) ?? this.#gatherChild(step, isExact);
    const isLarge = child.branches.length > MOST_BRANCHES_SEARCHED;
    if (isLarge && children.size < MOST_CHILDREN_KEPT) children.set(id, child);
    return child;
  }

  #gatherChild(step: Step, isExact: boolean): Place {
    const { name } = step;
    const wanted = canonical(name);
    const count = isNumber(name) ? this.#listBranchCount : Infinity;
    const found: Match[] = [];
    const otherKeys: string[] = [];
    for (const at of this.#positionsFor(wanted)) {
      const branch = this.branches[at]!;
      if (at >= count && (isIndex(step) || branch.isIndexed)) continue;
      const matches = branch.named(name, wanted);
      for (const match of matches) found.push(match);
      if (matches.length > 1) otherKeys.push(...otherKeysAmong(matches, name));
    }
    const answers = ({ branch, spelling }: Match): boolean => {
      if (isExact) return spelling === name || spelling === name.replaceAll('-', '_');
      return branch.layer.isVariable || !otherKeys.includes(spelling);
    };
    return placeOf(found.filter(answers).map(({ branch }) => branch));
  }

  /** The positions of the branches that may have the canonical name, in order. */
  #positionsFor(name: string): Iterable<number> {
    if (this.branches.length <= MOST_BRANCHES_SEARCHED) return this.branches.keys();
    if (!this.#index) {
      this.#index = new Map();
      for (const [at, branch] of this.branches.entries()) {
        for (const it of branch.layer.isVariable ? ([ANY_NAME] as const) : branch.names()) {
          if (!this.#index.get(it)?.push(at)) this.#index.set(it, [at]);
        }
      }
    }
    const positions = [this.#index.get(name) ?? [], this.#index.get(ANY_NAME) ?? []];
    return positions.flat().sort((a, b) => a - b);
  }

  #gatherList(): List {
    const all = this.branches.slice(0, this.#listBranchCount);
    const valueAt = all.findIndex(({ leaves }) => leaves.length > 0);
    const branches = valueAt === -1 ? all : all.slice(0, valueAt);
    const numbers = new Set(branches.flatMap((branch) => branch.numbers()));
    const items: Place[] = [];
    while (numbers.delete(items.length)) items.push(this.at([indexStep(items.length)]));
    for (const branch of numbers.size > 0 ? branches : []) {
      // A mapping's key `404`, beside the list or the value of another source, is no item of it.
      const isList = branch.layer.isVariable || branch.numbers().some((it) => it < items.length);
      const stray = branch.settings.find(({ steps: { [branch.depth]: step } }) => {
        const isBeyond = step && isNumber(step.name) && numbers.has(Number(step.name));
        return isBeyond && (isList || isIndex(step));
      });
      if (stray) return { items, stray };
    }
    return { items, stray: undefined };
  }
}

/** If the class named itself, TypeScript would give it an alias that no bundler can drop. */
function placeOf(branches: readonly Branch[]): Place {
  return new Place(branches);
}

/** The items of the list at the place. One that a gap cuts off is refused, never left out. */
export function itemsAt({ list: { items, stray } }: Place): readonly Place[] {
  if (!stray) return items;
  const fault = `'${stray.name}' from ${originOf(stray)} is an item of a list that has no item ${items.length}.`;
  throw new VernalError('INCOMPLETE_LIST', `${fault} Number the items from 0, with no gap.`);
}

function isListOfValues(branch: Branch): boolean {
  if (!branch.isWholeList) return false;
  const { leaves, settings } = branch.firstItem!;
  if (branch.isIndexed && settings[0]!.steps[branch.depth]!.joint === 'nesting') return true;
  return leaves.length > 0 && (branch.isIndexed || branch.layer.isVariable === true);
}

/**
 * A file that sets both `a` and `A`, or both `eu-west` and `euwest`, means two keys. This gives the
 * spellings that one file uses in that way beside the name.
 */
function otherKeysAmong([exact, ...others]: readonly Match[], name: string): string[] {
  if (exact!.spelling !== name || exact!.branch.layer.isVariable) return [];
  const own = exact!.branch;
  const isRestyled = (spelling: string): boolean =>
    wordsOf(spelling) === wordsOf(name) && spelling.toLowerCase() !== name.toLowerCase();
  const clashes = (branch: Branch): boolean =>
    (own.leaves.length > 0 && branch.leaves.length > 0) ||
    branch.names().some((it) => own.named(it).length > 0);
  return others
    .filter(({ branch, spelling }) => !isRestyled(spelling) && clashes(branch))
    .map(({ spelling }) => spelling);
}
