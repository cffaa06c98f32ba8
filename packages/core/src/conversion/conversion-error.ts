import { VernalError } from '../errors.js';
import { keyName } from '../key.js';
import { classOf, isObject } from '../support/objects.js';
import { holdsCredentials } from '../support/secrets.js';
import { typeName, type TypeSpec } from '../type-spec.js';

const LONGEST_SHOWN = 80;

/** A value does not fit a type. The error never keeps the value, and never shows a secret one. */
export class ConversionError extends VernalError {
  readonly requiredType: TypeSpec;

  /**
   * `subject` says where the value stands, as in `element 2`, and `hint` what would fit. The `cause`
   * of a secret value's failure is dropped, since it may quote the value.
   */
  constructor(
    value: unknown,
    requiredType: TypeSpec,
    details: { secret?: boolean; subject?: string; hint?: string; cause?: unknown } = {},
  ) {
    const secret = details.secret || (typeof value === 'string' && holdsCredentials(value));
    const cause = secret ? undefined : details.cause;
    const subject = details.subject ? ` (${details.subject})` : '';
    const hint = details.hint ?? (cause instanceof Error ? cause.message : '');
    const shown = secret ? 'a secret value' : show(value);
    const message = `Cannot convert ${shown}${subject} to ${typeName(requiredType)}. ${hint}`;
    super('CONVERSION_FAILED', message.trimEnd(), cause === undefined ? undefined : { cause });
    this.requiredType = requiredType;
  }

  override get name(): string {
    return 'ConversionError';
  }
}

function show(value: unknown): string {
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (isObject(value)) return `an instance of ${keyName(classOf(value)!)}`;
  if (typeof value !== 'string') return String(value);
  return `'${value.length > LONGEST_SHOWN ? `${value.slice(0, LONGEST_SHOWN)}...` : value}'`;
}
