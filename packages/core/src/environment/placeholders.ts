import { VernalError } from '../errors.js';
import { didYouMean } from '../support/near-matches.js';
import { looksSecret } from '../support/secrets.js';
import {
  splitDefault,
  splitPlaceholders,
  type Part,
  type PlaceholderSyntax,
} from './placeholder-syntax.js';

const DEEPEST_NESTING = 256;
const LONGEST_EXPANSION = 16_777_216;
const HIDDEN = '***';

/** A `${...}` has no value, leads back to itself, or expands beyond all reason. */
export class PlaceholderError extends VernalError {
  declare readonly code:
    'PLACEHOLDER_UNRESOLVED' | 'PLACEHOLDER_CIRCULAR' | 'PLACEHOLDER_TOO_LARGE';
  /** The key at fault, or `***` if its text is part of a secret value. */
  readonly key: string;

  constructor(code: PlaceholderError['code'], key: string, message: string) {
    super(code, message);
    this.key = key;
  }

  override get name(): string {
    return 'PlaceholderError';
  }
}

/** What {@link resolvePlaceholders} can be told. */
export interface PlaceholderOptions extends Partial<PlaceholderSyntax> {
  /** Leaves a placeholder that has no value in the text, instead of failing. */
  readonly lenient?: boolean;
  /** The keys that have a value, for near matches. Asked only after a failure. */
  readonly keys?: () => Iterable<string>;
  /** The value that the text is, and the key that it was asked for by. */
  readonly owner?: { readonly key: string; readonly raw: RawText };
}

/** A value with its placeholders unresolved. */
export interface RawText {
  /** The same for the same value, whichever spelling of its key found it. */
  readonly id: unknown;
  readonly text: string;
  readonly syntax?: 'shell' | 'literal' | undefined;
  readonly isSecret?: boolean;
}

/**
 * Finds a key's text, or the texts of a list's items. `open` has the ids of the values that are
 * being expanded, which can answer only by leading back to themselves.
 */
export type TextLookup = (
  key: string,
  open: readonly unknown[],
  hasDefault: boolean,
) => readonly RawText[] | undefined;

/** Replaces each `${key}` and `${key:default}`, in the text and in the values that it brings in. */
export function resolvePlaceholders(
  text: string,
  lookup: TextLookup,
  options: PlaceholderOptions = {},
): string {
  const { prefix = '${', suffix = '}', separator = ':' } = options;
  if (!prefix || !suffix) {
    throw new VernalError('INVALID_ARGUMENT', 'A placeholder needs a prefix and a suffix.');
  }
  if (!text.includes(prefix) || options.owner?.raw.syntax === 'literal') return text;
  return new Expansion(lookup, { prefix, suffix, separator }, options).expand(text);
}

/** A key, and how an error may show it: its text can come from a secret value. */
interface Reference {
  readonly key: string;
  readonly shown: string;
}

class Expansion {
  /** Each key is expanded once, so that values which double at each step take linear time. */
  readonly #values = new Map<unknown, { text: string; secret: boolean }>();
  /** The keys whose values are being expanded, outermost first. */
  readonly #trail: (Reference & { readonly raw: RawText })[];
  #depth = 0;
  #secretsRead = 0;

  constructor(
    readonly lookup: TextLookup,
    readonly syntax: PlaceholderSyntax,
    readonly options: PlaceholderOptions,
  ) {
    const { owner } = options;
    this.#trail = owner === undefined ? [] : [{ ...owner, shown: owner.key }];
  }

  expand(text: string): string {
    return this.#join(splitPlaceholders(text, this.syntax));
  }

  #join(parts: readonly Part[]): string {
    if (++this.#depth > DEEPEST_NESTING) this.#refuseSize(`nest over ${DEEPEST_NESTING} deep`);
    let text = '';
    for (const part of parts) {
      if (typeof part === 'string') text += part;
      else if ((text += this.#replace(part.body)).length > LONGEST_EXPANSION) {
        this.#refuseSize(`expand to over ${LONGEST_EXPANSION} characters`);
      }
    }
    this.#depth--;
    return text;
  }

  #replace(body: string): string {
    const { prefix, suffix, separator } = this.syntax;
    const { key: keyParts, fallback } = splitDefault(
      splitPlaceholders(body, this.syntax),
      separator,
    );
    const secretsBefore = this.#secretsRead;
    const key = this.#join(keyParts);
    const reference = this.#refer(key, this.#secretsRead > secretsBefore);
    // As in Spring, a key may itself hold the separator, unless placeholders are nested in it.
    const mayBeWholeKey = body !== key && !body.includes(prefix);
    const whole = mayBeWholeKey ? this.#valueOf(this.#refer(body, false)) : undefined;
    if (whole !== undefined) return whole;
    const [first, ...others] = fallback ?? [];
    const isShell = this.#trail.at(-1)?.raw.syntax === 'shell';
    const operator = isShell && typeof first === 'string' && /^[-?]/.exec(first)?.[0];
    const value = this.#valueOf(reference, fallback !== undefined);
    // To a shell, a variable that is empty is as good as unset.
    if (operator ? value : value !== undefined) return value!;
    const secretsSoFar = this.#secretsRead;
    const otherwise = fallback && this.#join(operator ? [first.slice(1), ...others] : fallback);
    if (otherwise !== undefined && operator !== '?') return otherwise;
    if (this.options.lenient) return prefix + key + suffix;
    throw this.#unresolved(reference, this.#secretsRead > secretsSoFar ? undefined : otherwise);
  }

  #valueOf(reference: Reference, hasDefault = true): string | undefined {
    const open = this.#trail.map(({ raw }) => raw.id);
    const texts = this.lookup(reference.key, open, hasDefault);
    return texts?.map((raw) => this.#expandValue(reference, raw)).join(',');
  }

  #expandValue(reference: Reference, raw: RawText): string {
    const { shown } = reference;
    const known = this.#values.get(raw.id);
    if (known?.secret) this.#secretsRead++;
    if (known) return known.text;
    if (this.#trail.some((outer) => outer.raw.id === raw.id)) {
      const path = [...this.#trail, reference].map((step) => step.shown).join(' -> ');
      const message = `The placeholder '${shown}' leads back to itself: ${path}.`;
      throw new PlaceholderError('PLACEHOLDER_CIRCULAR', shown, message);
    }
    const secretsBefore = this.#secretsRead;
    if (raw.isSecret) this.#secretsRead++;
    this.#trail.push({ ...reference, raw });
    const text = raw.syntax === 'literal' ? raw.text : this.expand(raw.text);
    this.#trail.pop();
    this.#values.set(raw.id, { text, secret: this.#secretsRead > secretsBefore });
    return text;
  }

  /** What looks like a placeholder in a password may be a piece of the password. */
  #refer(key: string, isMadeOfSecret: boolean): Reference {
    const isInSecret = looksSecret(this.#trail.at(-1)?.key ?? '');
    const isHidden = isMadeOfSecret || (isInSecret && !(looksSecret(key) || /^[A-Z]+_/.test(key)));
    return { key, shown: isHidden ? HIDDEN : key };
  }

  /** `demand` is the user's own message, from `${key:?message}`. */
  #unresolved({ key, shown }: Reference, demand?: string): PlaceholderError {
    const { prefix, suffix, separator } = this.syntax;
    const path = this.#trail.map((step) => `'${step.shown}'`).join(' -> ');
    const near = key === shown ? didYouMean(key, this.options.keys?.() ?? []) : undefined;
    const orDefault = separator ? `, or write ${prefix}${shown}${separator}default${suffix}` : '';
    const reason = `The placeholder '${shown}'${path && ` in the value of ${path}`} has no value.`;
    const fix = demand || (near ?? `Set that property${orDefault}.`);
    return new PlaceholderError('PLACEHOLDER_UNRESOLVED', shown, `${reason} ${fix}`);
  }

  #refuseSize(fault: string): never {
    const key = this.#trail[0]?.shown ?? '';
    const message = `The placeholders${key && ` in the value of '${key}'`} ${fault}.`;
    throw new PlaceholderError('PLACEHOLDER_TOO_LARGE', key, message);
  }
}
