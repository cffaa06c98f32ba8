import { VernalError } from '../errors.js';
import { isKey } from '../key.js';
import { typeName, type TypeSpec, type ValueOf } from '../type-spec.js';
import { convertValue, requireType, type ConversionOptions } from './convert-value.js';

type Converter = (value: unknown) => unknown;

/** Kept outside the class so that {@link findConverter} can read it. The newest comes first. */
const registered = /* @__PURE__ */ new WeakMap<ConversionService, [TypeSpec, Converter][]>();

/** Converts values to types: by the converters it was given, or else by the standard rules. */
export class ConversionService {
  /**
   * Takes over conversion to the type, for elements of collections too. The converter gets every
   * value but `null` and `undefined`. A later converter for the same type replaces an earlier one.
   */
  addConverter(type: TypeSpec, converter: (value: unknown) => unknown): this {
    requireType(type);
    if (typeof converter !== 'function') {
      const reason = `The converter for ${typeName(type)} must be a function.`;
      throw new VernalError('INVALID_ARGUMENT', reason);
    }
    registered.set(this, [[type, converter], ...(registered.get(this) ?? [])]);
    return this;
  }

  /** Gives `null` for no value, which empty text is to most types. Throws a `ConversionError`. */
  convert<const S extends TypeSpec>(value: unknown, type: S): ValueOf<S> | null {
    return (convertWith(this, value, type) ?? null) as ValueOf<S> | null;
  }
}

/** The converter that was added for this type, or for one that is written the same. */
export function findConverter(service: ConversionService, type: TypeSpec): Converter | undefined {
  return registered.get(service)?.find(([known]) => isSameType(known, type))?.[1];
}

/** Converts as the service does, with options that only the container knows. */
export function convertWith(
  service: ConversionService,
  value: unknown,
  type: TypeSpec,
  options?: Pick<ConversionOptions, 'secret' | 'subject'>,
): unknown {
  requireType(type);
  return convertValue(value, type, {
    secret: options?.secret,
    subject: options?.subject,
    custom(item, itemType) {
      const converter = item == null ? undefined : findConverter(service, itemType);
      return converter && { value: converter(item) };
    },
  });
}

function isSameType(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (!isComposite(a) || !isComposite(b)) return false;
  if (a.enum || b.enum) return a.enum === b.enum;
  return Object.keys({ ...a, ...b }).every((part) => isSameType(a[part], b[part]));
}

function isComposite(type: unknown): type is Record<string, unknown> {
  return typeof type === 'object' && type !== null && !isKey(type);
}
