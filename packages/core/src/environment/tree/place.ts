import { VernalError } from '../../errors.js';
import { Branch, originOf, type Match, type Setting } from './branch.js';
import { indexStep, isIndex, isNumber, wordsOf, type Step } from './steps.js';

/** The items at a place, up to the first gap, and a setting that lies beyond that gap. */
export interface List {
  readonly items: readonly Place[];
  readonly stray: Setting | undefined;
}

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

  /** The branches down to the first layer that says what the whole list is. */
  get #listBranches(): readonly Branch[] {
    const { branches } = this;
    const first = branches.find(({ leaves, isWholeList }) => leaves.length > 0 || isWholeList);
    if (!first) return branches;
    return branches.slice(0, branches.findLastIndex(({ layer }) => layer === first.layer) + 1);
  }

  #child(step: Step, isExact: boolean): Place {
    const { name } = step;
    let { branches } = this;
    if (branches.length === 0) return this;
    if (isNumber(name)) {
      const { length } = this.#listBranches;
      branches = branches.filter((it, at) => at < length || !(isIndex(step) || it.isIndexed));
    }
    const found = branches.map((branch) => branch.named(name));
    const otherKeys = found.flatMap((matches) => otherKeysAmong(matches, name));
    const answers = ({ branch, spelling }: Match): boolean => {
      if (isExact) return spelling === name || spelling === name.replaceAll('-', '_');
      return branch.layer.isVariable || !otherKeys.includes(spelling);
    };
    return placeOf(found.flatMap((matches) => matches.filter(answers).map((it) => it.branch)));
  }

  #gatherList(): List {
    const all = this.#listBranches;
    const valueAt = all.findIndex(({ leaves }) => leaves.length > 0);
    const branches = valueAt === -1 ? all : all.slice(0, valueAt);
    const numbers = new Set(branches.flatMap((branch) => branch.numbers()));
    const items: Place[] = [];
    while (numbers.delete(items.length)) items.push(this.at([indexStep(items.length)]));
    const [beyond] = numbers;
    const [stray] = beyond === undefined ? [] : this.at([indexStep(beyond)]).settings;
    return { items, stray };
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
  if (others.length === 0 || exact!.spelling !== name || exact!.branch.layer.isVariable) return [];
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
