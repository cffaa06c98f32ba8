// A native regular expression cannot be interrupted, and `(a+)+b` runs for years. So a pattern's
// structure becomes a program whose steps can be counted. Its leaves, which match at most one
// character and cannot backtrack, are left to the engine, and so is the check of its syntax.

/** Jumps are relative, so that a repeat can copy its body. */
export type Instruction =
  | { op: 'leaf'; test: RegExp }
  /** Goes on at `first`, and at `second` if that fails. */
  | { op: 'fork'; first: number; second: number }
  | { op: 'jump'; by: number }
  /** Puts the position in a register: the start or end of a group, or the start of a round. */
  | { op: 'save'; register: number }
  /** Leaves a loop if its round took no character. */
  | { op: 'progress'; register: number; exit: number }
  | { op: 'backreference'; group: number | string }
  | { op: 'look'; behind: boolean; negated: boolean; body: Instruction[] };

export interface Pattern {
  readonly program: readonly Instruction[];
  /** The number of groups, with group 0. Group `n` has the registers `2n` and `2n + 1`. */
  readonly groups: number;
  readonly registers: number;
  readonly names: ReadonlyMap<string, number>;
  readonly ignoreCase: boolean;
  /** What compiling it is worth, in steps. */
  readonly cost: number;
}

type Refuse = (reason: string) => never;

/** Spring's limit. */
const LONGEST_SOURCE = 1000;
const LONGEST_PROGRAM = 20_000;
/** The engine compiles each leaf, and a Unicode property is a table of thousands of ranges. */
const CHARACTER_COST = 50;
const PROPERTY_COST = 5000;

const FLAGS = /^\(\?([ims]+)\)/;
const CLASSES = /\\.|\[(?:\\.|[^\]\\])*\]/gs;
const GROUP = /\((?:\?(?:<?[=!]|:|<([^>]+)>))?/y;
const BACKREFERENCE = /\\(?:([1-9]\d*)|k<([^>]+)>)/y;
const LEAF =
  /\[(?:\\.|[^\]\\])*\]|\\(?:[pPu]\{[^}]*\}|u[dD][89abAB]..\\u[dD][c-fC-F]..|u.{4}|x..|c.|.)|./suy;
const QUANTIFIER = /(?:([*+?])|\{(\d+)(,?)(\d*)\})(\??)/y;

export function compilePattern(written: string, refuse: Refuse): Pattern {
  if (written.length > LONGEST_SOURCE)
    refuse(`A pattern can have ${LONGEST_SOURCE} characters at most.`);
  const [prefix = '', letters = ''] = FLAGS.exec(written) ?? [];
  const source = normalize(written.slice(prefix.length));
  if (
    source.match(CLASSES)?.some((set) => set[0] === '[' && /^.(?:\\.|[^\\])*?(?:\[|&&)/s.test(set))
  ) {
    refuse(
      "A character class cannot hold '[' or '&&', which Java reads as set operations. Write '\\['.",
    );
  }
  const flags = `${[...new Set(letters)].join('')}uy`;
  try {
    new RegExp(source, flags);
  } catch (error) {
    // The engine's message quotes the pattern, which may have come from a placeholder.
    const reason = /: ([\w ]+)$/.exec((error as Error).message)?.[1] ?? 'bad syntax';
    refuse(`The pattern is not a regular expression: ${reason.toLowerCase()}.`);
  }
  return new PatternReader(source, flags, refuse).read();
}

/**
 * Unicode mode refuses what only Java knows, such as `\Q`, instead of misreading it. It also
 * refuses some punctuation that Java allows, which is spelled out here: `\-`, `a]`, `[\w-.]`.
 */
function normalize(source: string): string {
  const escapes = (text: string): string =>
    text.replace(/\\([dsw]-|.)/gis, (whole, what: string) => {
      if (what.length === 2) return `\\${what[0]}\\x2d`;
      return /[a-z\d]/i.test(what) ? whole : `\\u{${what.charCodeAt(0).toString(16)}}`;
    });
  const pieces = /\[(?:\\.|[^\]\\])*\]|\\[pPu]\{[^}]*\}|\\.|\{\d+,?\d*\}|[\]}]/gs;
  return source.replace(pieces, (piece) => (piece.length === 1 ? `\\${piece}` : escapes(piece)));
}

/** Reads a pattern that is known to be well formed. */
class PatternReader {
  readonly #names = new Map<string, number>();
  readonly #loops: { register: number }[][] = [];
  #at = 0;
  #groups = 1;
  #copied = 0;

  constructor(
    readonly source: string,
    readonly flags: string,
    readonly refuse: Refuse,
  ) {}

  read(): Pattern {
    const program = this.#alternatives();
    // Loops take the registers after the groups', whose number is only now known.
    let registers = 2 * this.#groups;
    for (const users of this.#loops) {
      for (const instruction of users) instruction.register = registers;
      registers++;
    }
    const properties = this.source.split(/\\p/i).length - 1;
    const cost = this.source.length * CHARACTER_COST + properties * PROPERTY_COST + this.#copied;
    const ignoreCase = this.flags.includes('i');
    return { program, groups: this.#groups, registers, names: this.#names, ignoreCase, cost };
  }

  #alternatives(): Instruction[] {
    let first: Instruction[] = [];
    while (this.#at < this.source.length && !'|)'.includes(this.source[this.#at]!)) {
      first = first.concat(this.#repeated(this.#atom()));
    }
    if (this.source[this.#at] !== '|') return first;
    this.#at++;
    const rest = this.#alternatives();
    return [fork(first.length + 2, true), ...first, { op: 'jump', by: rest.length + 1 }, ...rest];
  }

  #atom(): Instruction[] {
    const opening = this.#take(GROUP);
    if (opening) return this.#group(opening[0], opening[1]);
    const reference = this.#take(BACKREFERENCE);
    if (reference) return [{ op: 'backreference', group: reference[2] ?? Number(reference[1]) }];
    return [{ op: 'leaf', test: new RegExp(this.#take(LEAF)![0], this.flags) }];
  }

  #group(opening: string, name: string | undefined): Instruction[] {
    const group = opening === '(' || name ? this.#groups++ : 0;
    if (name) this.#names.set(name, group);
    const body = this.#alternatives();
    this.#at++;
    if (group) return [save(2 * group), ...body, save(2 * group + 1)];
    if (opening === '(?:') return body;
    return [{ op: 'look', behind: opening.includes('<'), negated: opening.endsWith('!'), body }];
  }

  #repeated(body: Instruction[]): Instruction[] {
    const quantifier = this.#take(QUANTIFIER);
    if (!quantifier) return body;
    const [, sign, low, comma, high, lazy] = quantifier;
    const min = sign ? Number(sign === '+') : Number(low);
    const max = sign === '?' ? 1 : sign || (comma && !high) ? Infinity : Number(high || low);
    this.#copied += (body.length + 1) * (max === Infinity ? min + 1 : max);
    if (this.#copied > LONGEST_PROGRAM) this.refuse('The pattern repeats too much to be compiled.');
    const program: Instruction[] = [];
    for (let round = 0; round < min; round++) program.push(...body);
    if (max === Infinity) return program.concat(this.#loop(body, !lazy));
    for (let left = max - min; left > 0; left--) {
      program.push(fork(left * (body.length + 1), !lazy), ...body);
    }
    return program;
  }

  #loop(body: Instruction[], greedy: boolean): Instruction[] {
    // A leaf that can be repeated always takes a character.
    if (
      body.length === 1 &&
      body[0]!.op === 'leaf' &&
      !/^(?:[$^]|\\b)$/i.test(body[0]!.test.source)
    ) {
      return [fork(3, greedy), ...body, { op: 'jump', by: -2 }];
    }
    const start = save(0);
    const check = { op: 'progress' as const, register: 0, exit: 2 };
    this.#loops.push([start, check]);
    const back: Instruction = { op: 'jump', by: -(body.length + 3) };
    return [fork(body.length + 4, greedy), start, ...body, check, back];
  }

  #take(token: RegExp): RegExpExecArray | null {
    token.lastIndex = this.#at;
    const found = token.exec(this.source);
    if (found) this.#at = token.lastIndex;
    return found;
  }
}

function save(register: number): { op: 'save'; register: number } {
  return { op: 'save', register };
}

function fork(skip: number, greedy: boolean): Instruction {
  return greedy ? { op: 'fork', first: 1, second: skip } : { op: 'fork', first: skip, second: 1 };
}
