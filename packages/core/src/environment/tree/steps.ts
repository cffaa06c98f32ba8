/** One part of a key: `db.hosts[0]` has three. */
export interface Step {
  /** Without the dot or the brackets. */
  readonly name: string;
  /** With them, so that a run of steps gives back the key as it was written. */
  readonly text: string;
  /**
   * What parts it from the step before: the nesting of a file or an object, a dot or a bracket in
   * one key, or nothing that may be cut, as inside `[a.b]`.
   */
  readonly joint: 'nesting' | 'mark' | 'none';
  /** For the index of a list that was written as one: the item, as it was written. */
  readonly item?: unknown;
}

/** Brackets count only at the end of a step, so `/users/[id]/edit` is a plain name. */
const BRACKETS = /(\.?\[(?:[^[\]]|\[[^[\]]*\])+\])(?=$|[.[])/;

/** The steps of a key. `joint` is that of the first. */
export function stepsOf(key: string, joint: Step['joint'] = 'mark'): Step[] {
  const steps: Step[] = [];
  const add = (name: string, text: string, isInside = false): void => {
    steps.push({ name, text, joint: isInside ? 'none' : steps.length > 0 ? 'mark' : joint });
  };
  if (!key.includes('[')) {
    for (const name of key.split('.')) add(name, `.${name}`);
    return steps;
  }
  for (const [at, piece] of (key.startsWith('[') ? key : `.${key}`).split(BRACKETS).entries()) {
    if (at % 2 === 0) {
      for (const text of piece ? piece.split(/(?=\.)/) : []) add(text.replace(/^\./, ''), text);
      continue;
    }
    const texts = piece.split(/(?=\.)/);
    const names = piece.slice(piece.indexOf('[') + 1, -1).split('.');
    for (const [index, name] of names.entries()) add(name, texts[index]!, index > 0);
  }
  return steps;
}

/** A variable's name has a step for each word, since `_` may stand for a dot. */
export function stepsOfVariable(name: string): Step[] {
  return stepsOf(name.replace(/(?<=[^_])_(?=.)/g, '.'));
}

/** The usual names of a variable that sets the key, the nearest first. */
export function variableNamesOf(key: string): string[] {
  const dotless = key.replace(/\[(\d+)\]|\./g, '_$1');
  const plain = dotless.replaceAll('-', '_');
  const names = [key, plain];
  for (const words of [
    plain.replace(/([a-z\d])([A-Z])/g, '$1_$2'),
    plain,
    dotless.replaceAll('-', ''),
  ]) {
    const name = words.toUpperCase();
    if (!names.includes(name)) names.push(name);
  }
  return names;
}

export function indexStep(index: number, joint: Step['joint'] = 'mark'): Step {
  return { name: `${index}`, text: `[${index}]`, joint };
}

/** The key that the steps were written as. Brackets around all of it only protected its dots. */
export function keyOf(steps: readonly Step[]): string {
  const isOneGroup = steps.every(({ joint }, at) => at === 0 || joint === 'none');
  if (isOneGroup) return steps.map(({ name }) => name).join('.');
  const written = steps.map(({ text }) => text).join('');
  return written.replace(/^\./, '');
}

export function isNumber(name: string): boolean {
  return /^(?:0|[1-9]\d*)$/.test(name);
}

/** Whether the step is written as a list's item, `[0]`. */
export function isIndex({ name, text }: Step): boolean {
  return isNumber(name) && text.endsWith(`[${name}]`);
}

/**
 * The one rule for spelling: letter case, `-` and `_` make no difference. A mark that keeps two
 * numbers apart does, and so does a minus sign.
 */
export function canonical(name: string): string {
  if (!/[-_]/.test(name)) return name.toLowerCase();
  const marks = /((?<=^|\d)-(?=\d)|(?<=\d)_(?=\d))|[-_]/g;
  return name.toLowerCase().replace(marks, (_, counts) => (counts ? '-' : '')) || name;
}

/** `pool_size`, for `poolSize`, `pool-size` and `POOL_SIZE`. */
export function wordsOf(name: string): string {
  return name.replace(/(?<=[a-z\d])(?=[A-Z])|-/g, '_').toLowerCase();
}
