import { parseNumber, splitList } from '../../conversion/text.js';
import { VernalError } from '../../errors.js';
import { isPromise } from '../../support/promises.js';
import { originOf, resolveProperty, type HasSources, type Property } from '../lookup.js';
import { settingsUnder } from './settings.js';
import { Slot, type Retrial } from './slot.js';
import type { Issue, SchemaResult, StandardSchema } from './standard-schema.js';

/** What Zod and Valibot add to an issue. Without it binding only takes more rounds. */
interface RichIssue extends Issue {
  readonly expected?: unknown;
  /** The faults of each branch of a union: Zod's, and Valibot's. */
  readonly errors?: readonly RichIssue[][];
  readonly issues?: readonly RichIssue[];
}

/** A message that shares this many characters in a row with a secret is taken to quote it. */
const TELLING_LENGTH = 4;
const WITHHELD = "Invalid. The validator's message is withheld, since it may show a secret.";

/** The schema's output for the properties under the prefix, or a promise if the schema is async. */
export function bind(environment: HasSources, prefix: string, schema: StandardSchema): unknown {
  if (typeof prefix !== 'string' || typeof schema?.['~standard']?.validate !== 'function') {
    const reason = "Give a prefix and a Standard Schema, as in bind('db', z.object({ ... })).";
    throw new VernalError('INVALID_ARGUMENT', reason);
  }
  return new Binding(environment, prefix, schema).attempt(true);
}

/** Probes the validator until no slot has another reading to try, then gives it plain data. */
class Binding {
  readonly #root: Slot;
  readonly #secrets = new Map<Property, string[]>();
  /** Kept rather than thrown, since it arises inside the validator, which might catch it. */
  #failure: unknown;

  constructor(
    environment: HasSources,
    prefix: string,
    readonly schema: StandardSchema,
  ) {
    const settings = settingsUnder(environment, prefix, (it) => this.#read(environment, it));
    this.#root = new Slot(prefix, settings);
  }

  attempt(probing: boolean): unknown {
    const proceed = (result: SchemaResult): unknown => {
      if (this.#failure) throw this.#failure;
      if (probing) return this.attempt(this.#adjust(result.issues ?? []));
      if (!result.issues) return this.#confirm(this.#root.retry(result.value), result.value);
      throw this.#error(result.issues.map((issue) => this.#describe(issue)));
    };
    const rethrow = (error: unknown): never => {
      const isTelling = this.#quotesSecret(String(error), this.#root);
      throw this.#failure ?? (isTelling ? this.#error([WITHHELD]) : error);
    };
    return this.#validate(probing, proceed, rethrow);
  }

  /** Keeps the retrials whose values come through unchanged. With none, `output` stands. */
  #confirm(retrials: readonly Retrial[], output: unknown): unknown {
    if (retrials.length === 0) return output;
    const proceed = (result: SchemaResult): unknown => {
      const failed = retrials.filter((it) =>
        result.issues ? isBlamed(it, result.issues) : !comesThrough(it, result.value),
      );
      if (failed.length === 0) return result.issues ? output : result.value;
      for (const retrial of failed) retrial.undo();
      return this.#confirm(
        retrials.filter((it) => !failed.includes(it)),
        output,
      );
    };
    return this.#validate(false, proceed, () => output);
  }

  #validate(
    probing: boolean,
    proceed: (result: SchemaResult) => unknown,
    onThrow: (error: unknown) => unknown,
  ): unknown {
    let result;
    try {
      result = this.schema['~standard'].validate(this.#root.value(probing));
    } catch (error) {
      return onThrow(error);
    }
    return isPromise(result) ? result.then(proceed, onThrow) : proceed(result);
  }

  #read(environment: HasSources, property: Property): unknown {
    try {
      const { value, secret } = resolveProperty(environment, property);
      if (secret) this.#secrets.set(property, spellingsOf(value));
      return value;
    } catch (error) {
      this.#failure ??= error;
      return undefined;
    }
  }

  /** Whether any slot has moved on to another reading. */
  #adjust(issues: readonly RichIssue[]): boolean {
    const rejected = new Map<Slot, string[]>();
    const visit = (issue: RichIssue, from: Slot): void => {
      const slot = stepsOf(issue).reduce<Slot | undefined>((at, step) => at?.find(step), from);
      if (!slot) return;
      rejected.set(slot, [...(rejected.get(slot) ?? []), String(issue.expected).toLowerCase()]);
      for (const inner of issue.errors?.flat() ?? issue.issues ?? []) visit(inner, slot);
    };
    for (const issue of issues) visit(issue, this.#root);
    return Array.from(rejected, ([slot, expected]) => slot.reject(expected)).includes(true);
  }

  #describe(issue: Issue): string {
    const slot = stepsOf(issue).reduce((at, step) => at.find(step) ?? at, this.#root);
    const { leaf } = slot;
    const origins = leaf
      ? [originOf(leaf.property)]
      : new Set(slot.settings.map(({ property }) => property.source.name));
    const key = leaf && !leaf.isVariable ? leaf.property.key : slot.key;
    const message = this.#quotesSecret(issue.message, slot) ? WITHHELD : issue.message;
    return `${key} (${[...origins].join(', ') || 'not set'}): ${message}`;
  }

  /** A message about the slot may hold a piece of its own secrets, or the whole of any other. */
  #quotesSecret(message: string, slot: Slot): boolean {
    const lowered = message.toLowerCase();
    return [...this.#secrets].some(([property, texts]) => {
      const isOwn = slot.settings.some((setting) => setting.property === property);
      return texts.some((text) =>
        isOwn ? sharesRun(text, lowered) : text.length >= TELLING_LENGTH && lowered.includes(text),
      );
    });
  }

  #error(faults: string[]): VernalError {
    const lines = [`Cannot bind the properties under '${this.#root.key}'.`, ...faults];
    return new VernalError('BINDING_FAILED', lines.join('\n  '));
  }
}

function stepsOf({ path = [] }: Issue): string[] {
  return path.map((step) => String(typeof step === 'object' ? step.key : step));
}

function isBlamed({ path }: Retrial, issues: readonly Issue[]): boolean {
  return issues.map(stepsOf).some((steps) => path.every((step, at) => `${step}` === steps[at]));
}

function comesThrough({ slot, path }: Retrial, output: unknown): boolean {
  const found = path.reduce((at, step) => Object(at)[step], output);
  return isSame(slot.value(false), found);
}

function isSame(a: unknown, b: unknown): boolean {
  if (a instanceof Date && b instanceof Date) return a.getTime() === b.getTime();
  if (!Array.isArray(a) || !Array.isArray(b)) return a === b;
  return a.length === b.length && a.every((item, at) => isSame(item, b[at]));
}

/** The texts by which a message could show the value: whole, as a list's items, or as numbers. */
function spellingsOf(value: unknown): string[] {
  const whole = String(value).trim().toLowerCase();
  const texts = [whole, ...splitList(whole)].filter(Boolean);
  return texts.flatMap((text) => [text, `${parseNumber(text) ?? text}`]);
}

function sharesRun(secret: string, message: string): boolean {
  const length = Math.min(TELLING_LENGTH, secret.length);
  for (let at = 0; at + length <= secret.length; at++) {
    if (message.includes(secret.slice(at, at + length))) return true;
  }
  return false;
}
