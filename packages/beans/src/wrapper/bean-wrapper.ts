import type { ConversionService, TypeSpec } from '@vernal/core';
import { isObject } from '@vernal/core/internal';
import { invalidArgument, InvalidPropertyError } from '../model/errors/errors.js';
import { declaredAt, followPath, read, setPath, writerAt } from './paths.js';
import { typeOfValue } from './properties.js';
import {
  BeanConverter,
  type Converter,
  type ConverterRegistry,
  type ConverterTarget,
} from './type-converter.js';

/**
 * Reads and writes an object's properties by path, such as `pool.size` or `hosts[0]`, converting
 * values as the container does. A property must exist or be declared. No path reaches a prototype.
 */
export class BeanWrapper<T extends object = object> implements ConverterRegistry {
  readonly #converter: BeanConverter;

  constructor(
    readonly target: T,
    options: { readonly conversionService?: ConversionService } = {},
  ) {
    if (!isObject(target)) throw invalidArgument('A BeanWrapper wraps an object.');
    this.#converter = new BeanConverter(options);
  }

  /** Adds a converter for a type, for a property path, or for both together. */
  registerConverter(target: TypeSpec | ConverterTarget, converter: Converter): void {
    this.#converter.registerConverter(target, converter);
  }

  /** Throws an `InvalidPropertyError` if the path leads nowhere. */
  getPropertyValue(path: string): unknown {
    return read(followPath(this.target, path, this.#converter), this.#converter, { path });
  }

  /** Throws a `TypeMismatchError` if the value cannot be converted to the property's type. */
  setPropertyValue(path: string, value: unknown): void {
    setPath(this.target, path, value, this.#converter);
  }

  /** The declared type, else that of the current value if text converts to it. */
  getPropertyType(path: string): TypeSpec | undefined {
    const at = followPath(this.target, path, this.#converter);
    return declaredAt(at) ?? typeOfValue(read(at, this.#converter));
  }

  /** Whether `setPropertyValue` would find a place for a value. */
  isWritableProperty(path: string): boolean {
    try {
      writerAt(followPath(this.target, path, this.#converter), this.#converter, { path });
      return true;
    } catch (error) {
      if (error instanceof InvalidPropertyError) return false;
      throw error;
    }
  }
}
