import { parseNumber, splitList } from '../../conversion/text.js';
import { VernalError } from '../../errors.js';
import { originOf, type Setting } from '../tree/branch.js';
import type { Slot } from './slot.js';
import type { Issue } from './standard-schema.js';

/** A message that shares this many characters in a row with a secret is taken to quote it. */
const TELLING_LENGTH = 4;
const WITHHELD = "Invalid. The validator's message is withheld, since it may show a secret.";
const MOST_ORIGINS = 3;
const MOST_FAULTS = 100;

export function pathOf({ path = [] }: Issue): string[] {
  return Array.from(path, (step) => String(typeof step === 'object' ? step.key : step));
}

/** Words a binding's errors: each fault with the place where the user wrote it, and no secret. */
export class Faults {
  readonly #secrets = new Map<Setting, string[]>();

  addSecret(setting: Setting, value: unknown): void {
    this.#secrets.set(setting, spellingsOf(value));
  }

  errorFor(issues: readonly Issue[], root: Slot): VernalError {
    const lines = issues.slice(0, MOST_FAULTS).map((issue) => this.#describe(issue, root));
    if (issues.length > MOST_FAULTS) lines.push(`There are ${issues.length - MOST_FAULTS} more.`);
    return bindingError(root, lines);
  }

  /** What the validator threw, unless that shows a secret. */
  screen(thrown: unknown, root: Slot): unknown {
    return this.#quotesSecret(String(thrown), root) ? bindingError(root, [WITHHELD]) : thrown;
  }

  #describe(issue: Issue, root: Slot): string {
    const slot = pathOf(issue).reduce((at, step) => at.find(step) ?? at, root);
    const leaf = slot.section ? undefined : slot.place.leaf;
    const settings = leaf ? [leaf] : settingsAtFault(slot, issue.message);
    const origins = [...new Set(settings.map(originOf))];
    if (origins.length > MOST_ORIGINS) origins.splice(MOST_ORIGINS, Infinity, 'and others');
    const key = leaf && !leaf.layer.isVariable ? leaf.name : slot.key;
    const message = this.#quotesSecret(issue.message, slot) ? WITHHELD : issue.message;
    return `${key} (${origins.join(', ') || 'not set'}): ${message}`.trimStart();
  }

  /** A message about the slot may hold a piece of its own secrets, or the whole of any other. */
  #quotesSecret(message: string, slot: Slot): boolean {
    const lowered = message.toLowerCase();
    const own = new Set(slot.place.settings);
    return [...this.#secrets].some(([setting, texts]) =>
      texts.some((text) =>
        own.has(setting)
          ? sharesRun(text, lowered)
          : text.length >= TELLING_LENGTH && lowered.includes(text),
      ),
    );
  }
}

/** A message about an object that names keys which it does not know is about those. */
function settingsAtFault({ section, place }: Slot, message: string): Setting[] {
  const entries = section?.takesEntries ? [...section.entries] : [];
  const named = entries.filter(([name]) =>
    ['"', "'"].some((it) => message.includes(it + name + it)),
  );
  return named.length > 0 ? named.flatMap(([, entry]) => entry.place.settings) : place.settings;
}

function bindingError(root: Slot, faults: readonly string[]): VernalError {
  const lines = [`Cannot bind the properties under '${root.key}'.`, ...faults];
  return new VernalError('BINDING_FAILED', lines.join('\n  '));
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
