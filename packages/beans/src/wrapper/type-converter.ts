import { ConversionError, type ConversionService, type TypeSpec } from '@vernal/core';
import {
  convertValue,
  findConverter,
  isKey,
  isObject,
  isPrimitiveType,
  showThrown,
  typeName,
} from '@vernal/core/internal';
import type { Container } from '../container.js';
import {
  BeanCurrentlyInCreationError,
  invalidArgument,
  TypeMismatchError,
} from '../model/errors/errors.js';

/** Turns a configured value into the one that a property or parameter takes. */
export type Converter = (value: unknown, type: TypeSpec) => unknown;

/** What a converter is for: a type, a property path, or that path when it has that type. */
export interface ConverterTarget {
  readonly type?: TypeSpec;
  readonly path?: string;
}

/** Takes converters. Of two for one target, the later wins. */
export interface ConverterRegistry {
  registerConverter(target: TypeSpec | ConverterTarget, converter: Converter): void;
}

/** Registers converters afresh for each bean. */
export type ConverterRegistrar = (registry: ConverterRegistry) => void;

/** Does all conversion, in place of converters and the standard rules. */
export interface TypeConverter {
  convert(value: unknown, type: TypeSpec, path?: string): unknown;
}

interface Registration extends ConverterTarget {
  readonly converter: Converter;
}

interface Settings {
  readonly conversionService?: ConversionService;
  readonly typeConverter?: TypeConverter;
}

/** Converts for one bean: by a converter for the path or type, the service, or the standard rules. */
export class BeanConverter implements ConverterRegistry {
  readonly registrations: Registration[] = [];

  constructor(
    readonly settings: Settings = {},
    readonly container?: Container,
  ) {}

  registerConverter(target: TypeSpec | ConverterTarget, converter: Converter): void {
    this.registrations.push(registration(target, converter));
  }

  convert(value: unknown, type: TypeSpec, path?: string, secret = false): unknown {
    const { conversionService, typeConverter } = this.settings;
    if (typeConverter) return typeConverter.convert(value, type, path);
    const custom = (item: unknown, itemType: TypeSpec): { value: unknown } | undefined => {
      if (item === null || item === undefined) return undefined;
      const converter =
        this.#find(itemType, path, itemType === type) ??
        (conversionService && findConverter(conversionService, itemType));
      return converter && { value: converter(item, itemType) };
    };
    const findClass = this.container?.classResolver.find.bind(this.container.classResolver);
    const converted = convertValue(value, type, { custom, findClass, secret });
    if (converted !== null || type === String || !isPrimitiveType(type)) return converted;
    throw new ConversionError(value, type, { secret, hint: 'It needs a value.' });
  }

  /** A converter for a path with no type takes the whole value, not its elements. */
  #find(type: TypeSpec, path: string | undefined, isWhole: boolean): Converter | undefined {
    const paths = path === undefined ? [] : [path, path.replace(/\[[^\]]*\]/g, '')];
    const isType = (it: Registration): boolean =>
      it.type === type ||
      (!isKey(type) && typeName(it.type!) === typeName(type) && typeName(type) !== 'enum');
    const forPath = (it: Registration): boolean =>
      paths.includes(it.path!) && (it.type ? isType(it) : isWhole);
    const forType = (it: Registration): boolean => it.path === undefined && isType(it);
    return (this.registrations.findLast(forPath) ?? this.registrations.findLast(forType))
      ?.converter;
  }
}

function registration(target: TypeSpec | ConverterTarget, converter: Converter): Registration {
  if (typeof converter !== 'function') throw invalidArgument('A converter must be a function.');
  const isSpec =
    !isObject(target) ||
    isKey(target) ||
    ['0', 'set', 'map', 'record', 'enum'].some((part) => part in target);
  const { type, path } = (isSpec ? { type: target } : target) as ConverterTarget;
  if (!type && !path) throw invalidArgument('A converter needs a type, a path, or both.');
  return { type: type ?? undefined, path: path ?? undefined, converter };
}

/** A factory's conversion settings. */
export class Conversion {
  readonly #container: Container;
  readonly #registrations: Registration[] = [];
  readonly registrars: ConverterRegistrar[] = [];
  #settings: Settings = {};

  constructor(container: Container) {
    this.#container = container;
  }

  get settings(): Settings {
    return this.#settings;
  }

  /** Whether even a value of no known type may have to be converted. */
  get isCustomized(): boolean {
    return (
      this.#registrations.length + this.registrars.length > 0 || !!this.#settings.typeConverter
    );
  }

  configure(settings: Settings): void {
    if ('typeConverter' in settings && typeof settings.typeConverter?.convert !== 'function') {
      throw invalidArgument('A type converter needs a convert() method.');
    }
    this.#settings = { ...this.#settings, ...settings };
  }

  addConverter(target: TypeSpec | ConverterTarget, converter: Converter): void {
    this.#registrations.push(registration(target, converter));
  }

  addRegistrar(registrar: ConverterRegistrar): void {
    if (typeof registrar !== 'function') throw invalidArgument('A registrar must be a function.');
    if (!this.registrars.includes(registrar)) this.registrars.push(registrar);
  }

  copyFrom(other: Conversion): void {
    this.#settings = other.#settings;
    this.#registrations.push(...other.#registrations);
    for (const registrar of other.registrars) this.addRegistrar(registrar);
  }

  /** The converter for one bean. */
  open(): BeanConverter {
    const converter = new BeanConverter(this.#settings, this.#container);
    for (const registrar of this.#settings.typeConverter ? [] : this.registrars) {
      try {
        registrar(converter);
      } catch (error) {
        // A registrar may need the very bean that is being made, which has to do without it.
        const name = error instanceof BeanCurrentlyInCreationError ? error.beanName : undefined;
        if (name === undefined || !this.#container.registry.get(name)?.isInCreation) throw error;
        this.#container.logger.debug?.(
          `A converter registrar was left out while '${name}' is in creation`,
        );
      }
    }
    converter.registrations.push(...this.#registrations);
    return converter;
  }
}

export function mismatch(path: string, cause: unknown): TypeMismatchError {
  return new TypeMismatchError(
    'TYPE_MISMATCH',
    `Cannot set the property '${path}'. ${showThrown(cause)}`,
    { cause },
  );
}
