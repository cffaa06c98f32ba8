import type { Instruction, Pattern } from './program.js';

/** The start and end of each group, from group 0; -1 for one that took no part. */
export type Captures = readonly number[];

/** Counts the work, and throws when there has been too much. */
interface Budget {
  spend(steps: number): void;
  spendOnBulk(count: number): void;
}

const FAILED = -1;

/** Runs a pattern on one text by backtracking, on a stack of its own, paying for each instruction. */
export class Matcher {
  #registers: number[];

  constructor(
    readonly pattern: Pattern,
    readonly text: string,
    readonly budget: Budget,
  ) {
    budget.spendOnBulk(pattern.registers);
    this.#registers = new Array<number>(pattern.registers).fill(-1);
  }

  matchesAll(): boolean {
    return this.#run(this.pattern.program, 0, this.text.length) !== FAILED;
  }

  /** Each match from the left. The captures are valid until the next one is asked for. */
  *findAll(): Generator<Captures> {
    for (let start = 0; start <= this.text.length;) {
      const end = this.#run(this.pattern.program, start);
      if (end !== FAILED) {
        this.#registers[0] = start;
        this.#registers[1] = end;
        yield this.#registers;
        this.budget.spend(this.#registers.length);
        this.#registers.fill(-1);
      }
      start = end > start ? end : start + ((this.text.codePointAt(start) ?? 0) > 0xffff ? 2 : 1);
    }
  }

  /** Where a match from `start` ends. A failure leaves the registers as they were. */
  #run(program: readonly Instruction[], start: number, mustEndAt?: number): number {
    // Pairs: a place to resume and its position, or the complement of a register and its old value.
    const trail = [0, start];
    while (trail.length > 0) {
      const value = trail.pop()!;
      const place = trail.pop()!;
      if (place < 0) {
        this.#registers[~place] = value;
        continue;
      }
      const end = this.#follow(program, place, value, trail);
      if (end !== FAILED && end === (mustEndAt ?? end)) return end;
    }
    return FAILED;
  }

  /** Follows one path to the end of the program, and leaves the choices it passes on the trail. */
  #follow(program: readonly Instruction[], place: number, at: number, trail: number[]): number {
    this.budget.spend(1);
    while (place < program.length && at !== FAILED) {
      this.budget.spend(1);
      const instruction = program[place]!;
      let by = 1;
      switch (instruction.op) {
        case 'leaf':
          instruction.test.lastIndex = at;
          at = instruction.test.test(this.text) ? instruction.test.lastIndex : FAILED;
          break;
        case 'fork':
          trail.push(place + instruction.second, at);
          by = instruction.first;
          break;
        case 'jump':
          by = instruction.by;
          break;
        case 'save':
          trail.push(~instruction.register, this.#registers[instruction.register]!);
          this.#registers[instruction.register] = at;
          break;
        case 'progress':
          if (this.#registers[instruction.register] === at) by = instruction.exit;
          break;
        case 'backreference':
          at = this.#repeatGroup(instruction.group, at);
          break;
        case 'look':
          this.budget.spend(this.#registers.length);
          this.#registers.forEach((value, register) => trail.push(~register, value));
          if (this.#looks(instruction.body, instruction.behind, at) === instruction.negated)
            at = FAILED;
      }
      place += by;
    }
    return at;
  }

  #repeatGroup(name: number | string, at: number): number {
    const group = typeof name === 'number' ? name : this.pattern.names.get(name)!;
    const start = this.#registers[2 * group]!;
    const end = this.#registers[2 * group + 1]!;
    if (start < 0 || end < start) return FAILED;
    this.budget.spendOnBulk(end - start);
    const wanted = this.text.slice(start, end);
    const found = this.text.slice(at, at + wanted.length);
    const isSame = this.pattern.ignoreCase
      ? found.toLowerCase() === wanted.toLowerCase()
      : found === wanted;
    return isSame ? at + wanted.length : FAILED;
  }

  #looks(body: readonly Instruction[], behind: boolean, at: number): boolean {
    if (!behind) return this.#run(body, at) !== FAILED;
    this.budget.spendOnBulk(body.length);
    // Without a loop or a backreference, an instruction takes one character of two units at most.
    const isUnbounded = body.some((i) => i.op === 'backreference' || (i.op === 'jump' && i.by < 0));
    const earliest = isUnbounded ? 0 : Math.max(0, at - 2 * body.length);
    for (let start = at; start >= earliest; start--) {
      if (this.#run(body, start, at) !== FAILED) return true;
    }
    return false;
  }
}
