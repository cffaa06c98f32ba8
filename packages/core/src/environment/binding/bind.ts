import { VernalError } from '../../errors.js';
import { isInstanceOf } from '../../support/objects.js';
import { isPromise } from '../../support/promises.js';
import { Lookup, markRead, markValueRead, type HasSources } from '../lookup.js';
import type { Setting } from '../tree/branch.js';
import { stepsOf } from '../tree/steps.js';
import { describedShape } from './described-shape.js';
import { Faults, pathOf } from './faults.js';
import { Slot, type Reader, type Retrial } from './slot.js';
import type { Issue, SchemaResult, StandardSchema } from './standard-schema.js';

/** What the well-known validators add to an issue. Without it binding only takes more rounds. */
interface RichIssue extends Issue {
  readonly expected?: unknown;
  /** The faults of a union's branches, with paths from the union: Zod 4's, and Valibot's. */
  readonly errors?: readonly (readonly RichIssue[] | RichIssue)[];
  readonly issues?: readonly RichIssue[];
  /** The same with paths from the top: Zod 3's. ArkType's are in `errors`, not in lists. */
  readonly unionErrors?: readonly { readonly issues: readonly RichIssue[] }[];
}

/** Yields each input for the validator, and is given its answer. */
type Rounds<T> = Generator<unknown, T, SchemaResult>;

/** The schema's output for the properties under the prefix, or a promise if the schema is async. */
export function bind(environment: HasSources, prefix: string, schema: StandardSchema): unknown {
  return new Binding(environment, prefix, schema).run();
}

/**
 * Gives the validator what it describes. What it does not describe is probed, until no slot has
 * another reading to try, and then given as plain data.
 */
export class Binding implements Reader {
  readonly root: Slot;
  readonly #schema: StandardSchema;
  readonly #lookup: Lookup;
  readonly #faults = new Faults();
  #hasProbed = false;
  #isConfirming = false;
  /** Kept rather than thrown, since it arises inside the validator, which might catch it. */
  #failure: unknown;

  constructor(environment: HasSources, prefix: string, schema: StandardSchema) {
    if (typeof prefix !== 'string' || typeof schema?.['~standard']?.validate !== 'function') {
      const reason = "Give a prefix and a Standard Schema, as in bind('db', z.object({ ... })).";
      throw new VernalError('INVALID_ARGUMENT', reason);
    }
    this.#schema = schema;
    this.#lookup = new Lookup(environment);
    const key = prefix.replace(/\.$/, '');
    const place = this.#lookup.root.at(key ? stepsOf(key) : []);
    this.root = new Slot({ key, place, shape: describedShape(schema) }, this);
  }

  run(): unknown {
    const rounds = this.#rounds();
    let isAsync = false;
    const proceed = (step: IteratorResult<unknown>): unknown => {
      while (!step.done) {
        let result;
        try {
          result = this.#schema['~standard'].validate(step.value);
        } catch (error) {
          step = rounds.throw(error);
          continue;
        }
        if (isPromise(result) && this.#isConfirming && !isAsync) {
          // Zod answers with a promise when a function throws, as one may on a retrial's value.
          result.then(undefined, () => {});
          step = rounds.throw(undefined);
        } else if (isPromise(result)) {
          isAsync = true;
          return result.then(
            (answer) => proceed(rounds.next(answer)),
            (error) => proceed(rounds.throw(error)),
          );
        } else step = rounds.next(result);
      }
      return step.value;
    };
    return proceed(rounds.next());
  }

  read(setting: Setting, key: string): unknown {
    const { value, secret } = this.guard(() => this.#lookup.read(setting, key)) ?? {};
    if (secret) this.#faults.addSecret(setting, value);
    return value;
  }

  guard<T>(action: () => T): T | undefined {
    try {
      return action();
    } catch (error) {
      this.#failure ??= error;
      return undefined;
    }
  }

  onProbe(): void {
    this.#hasProbed = true;
  }

  *#rounds(): Rounds<unknown> {
    const { root } = this;
    try {
      let result: SchemaResult;
      do {
        this.#hasProbed = false;
        result = yield* this.#validate(true);
      } while (this.#adjust(result));
      if (this.#hasProbed) result = yield* this.#validate(false);
      if (result.issues) throw this.#faults.errorFor(result.issues, root);
      return yield* this.#confirm(root.retry(result.value), result.value);
    } finally {
      markUsed(root);
    }
  }

  *#validate(probing: boolean): Rounds<SchemaResult> {
    const input = this.root.value(probing);
    if (this.#failure) throw this.#failure;
    let result;
    try {
      result = yield input;
    } catch (thrown) {
      throw this.#failure ?? this.#faults.screen(thrown, this.root);
    }
    if (this.#failure) throw this.#failure;
    return result;
  }

  /** Whether the validator is to be given something else. */
  #adjust(result: SchemaResult): boolean {
    const output = result.issues ? undefined : result.value;
    const rejected = new Map<Slot, string[]>();
    const visit = (issue: RichIssue, from: Slot): void => {
      const slot = pathOf(issue).reduce<Slot | undefined>((at, step) => at?.find(step), from);
      if (!slot) return;
      const expected = String(issue.expected).toLowerCase().replace(/^an? /, '');
      rejected.set(slot, [...(rejected.get(slot) ?? []), expected]);
      const inners = issue.errors ?? issue.unionErrors?.flatMap((it) => it.issues) ?? [];
      for (const inner of [...inners, issue.issues ?? []]) {
        if (!Array.isArray(inner)) visit(inner as RichIssue, from);
        else for (const relative of inner) visit(relative, slot);
      }
    };
    for (const issue of result.issues ?? []) visit(issue, this.root);
    if (this.#hasProbed && this.root.learn(output)) return true;
    return Array.from(rejected, ([slot, expected]) => slot.reject(expected)).includes(true);
  }

  /** Keeps the retrials whose values come through unchanged. With none, `output` stands. */
  *#confirm(retrials: readonly Retrial[], output: unknown): Rounds<unknown> {
    this.#isConfirming = true;
    while (retrials.length > 0) {
      let result;
      try {
        result = yield this.root.value(false);
      } catch {
        break;
      }
      const blamed = new Set(result.issues?.flatMap((issue) => placesAbove(pathOf(issue))));
      const holds = (it: Retrial): boolean =>
        result.issues ? !blamed.has(it.path.join('\0')) : comesThrough(it, result.value);
      const failed = new Set(retrials.filter((it) => !holds(it)));
      if (failed.size === 0 && !result.issues) return result.value;
      if (failed.size === 0) break;
      for (const retrial of failed) retrial.undo();
      retrials = retrials.filter((it) => !failed.has(it));
    }
    for (const retrial of retrials) retrial.undo();
    return output;
  }
}

/** Marks the settings that the validator had a use for, with those that they override. */
function markUsed(slot: Slot): void {
  const { section, place, type } = slot;
  if (type === undefined) return;
  if (type !== 'array') markValueRead(place);
  else {
    const ofItems = new Set(slot.children().flatMap(([, item]) => item.place.settings));
    markRead(place.settings.filter((it) => !ofItems.has(it)));
  }
  if (section && !section.shape.isExact && !section.wasListed && section.fieldNames.length > 0) {
    for (const field of section.fields.values()) markUsed(field);
  } else {
    for (const [, child] of slot.children()) markUsed(child);
  }
}

function placesAbove(path: readonly string[]): string[] {
  return ['', ...path.map((_, at) => path.slice(0, at + 1).join('\0'))];
}

function comesThrough({ slot, path }: Retrial, output: unknown): boolean {
  const found = path.reduce((at, step) => Object(at)[step], output);
  return isSame(slot.value(false), found);
}

function isSame(a: unknown, b: unknown): boolean {
  if (isInstanceOf(a, Date) && isInstanceOf(b, Date)) return a.getTime() === b.getTime();
  if (!Array.isArray(a) || !Array.isArray(b)) return a === b;
  return a.length === b.length && a.every((item, at) => isSame(item, b[at]));
}
