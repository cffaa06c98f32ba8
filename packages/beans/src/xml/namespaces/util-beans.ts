// The factory beans behind `util:*`. They have Spring's property names, so that a child definition
// can merge into `sourceList`, and a file can declare them as plain beans.
import type { Class, ClassResolver, Key } from '@vernal/core';
import {
  classOf,
  didYouMean,
  findProperty,
  isInstanceOf,
  isPromise,
  keyName,
} from '@vernal/core/internal';
import { invalidArgument, InvalidPropertyError } from '../../model/errors/errors.js';
import type { Awaitable, FactoryBean } from '../../model/contracts.js';
import { BeanWrapper } from '../../wrapper/bean-wrapper.js';
import { builtInType } from '../schema/type-names.js';
import { PropertiesLoaderSupport, type PropertiesOrigin } from './properties-loader.js';

const SORTED = /^java\.util\.(Tree|concurrent\.ConcurrentSkipList)(Set|Map)$/;

/** Finds classes as the declaring file would. */
abstract class ClassUser {
  readonly #base: string | undefined;
  #classResolver!: ClassResolver;

  constructor({ source }: PropertiesOrigin) {
    this.#base = source?.url;
  }

  setClassResolver(classResolver: ClassResolver): void {
    this.#classResolver = classResolver;
  }

  protected findClass(name: string): Key | undefined {
    return this.#classResolver?.find(name, this.#base);
  }

  protected withClass<T>(name: string, use: (type: Class) => T): Awaitable<T> {
    const type = this.#classResolver.resolve(name, this.#base) as Awaitable<Class>;
    return isPromise(type) ? type.then(use) : use(type);
  }
}

/** Makes a collection of a built-in class, or of one that is filled by `push`, `add` or `set`. */
abstract class CollectionFactoryBean extends ClassUser implements FactoryBean {
  singleton = true;

  protected abstract get plainClass(): Class;
  protected abstract get targetClass(): string;
  /** The contents, each as the arguments of the method that adds it. */
  protected abstract rows(): unknown[][];

  getObject(): Awaitable<unknown> {
    const { plainClass, targetClass } = this;
    const rows = this.rows();
    const fill = (type: Class): unknown => {
      const collection = Reflect.construct(type, []) as Record<string, unknown>;
      const method = plainClass === Array ? 'push' : plainClass === Set ? 'add' : 'set';
      const add = collection[method];
      if (typeof add !== 'function')
        throw invalidArgument(`${targetClass} has no method '${method}'.`);
      for (const row of rows) Reflect.apply(add, collection, row);
      return collection;
    };
    if (!this.#isPlain()) return this.withClass(targetClass, fill);
    if (SORTED.test(targetClass)) rows.sort(([a], [b]) => (a! < b! ? -1 : a! > b! ? 1 : 0));
    return fill(plainClass);
  }

  getObjectType(): Key | undefined {
    return this.#isPlain() ? this.plainClass : this.findClass(this.targetClass);
  }

  isSingleton(): boolean {
    return this.singleton;
  }

  #isPlain(): boolean {
    const name = this.targetClass;
    if (name !== '' && this.findClass(name)) return false;
    return name === '' || SORTED.test(name) || builtInType(name) === this.plainClass;
  }
}

export class ListFactoryBean extends CollectionFactoryBean {
  sourceList: Iterable<unknown> | undefined = undefined;
  targetListClass = '';

  protected get plainClass(): Class {
    return Array;
  }

  protected get targetClass(): string {
    return this.targetListClass;
  }

  protected rows(): unknown[][] {
    return Array.from(required(this.sourceList, 'sourceList'), (item) => [item]);
  }
}

export class SetFactoryBean extends CollectionFactoryBean {
  sourceSet: Iterable<unknown> | undefined = undefined;
  targetSetClass = '';

  protected get plainClass(): Class {
    return Set;
  }

  protected get targetClass(): string {
    return this.targetSetClass;
  }

  protected rows(): unknown[][] {
    return Array.from(required(this.sourceSet, 'sourceSet'), (item) => [item]);
  }
}

export class MapFactoryBean extends CollectionFactoryBean {
  sourceMap: ReadonlyMap<unknown, unknown> | Record<string, unknown> | undefined = undefined;
  targetMapClass = '';

  protected get plainClass(): Class {
    return Map;
  }

  protected get targetClass(): string {
    return this.targetMapClass;
  }

  protected rows(): unknown[][] {
    const source = required(this.sourceMap, 'sourceMap');
    return isInstanceOf(source, Map) ? [...source] : Object.entries(source);
  }
}

export class PropertiesFactoryBean extends PropertiesLoaderSupport implements FactoryBean {
  singleton = true;

  getObject(): Awaitable<Record<string, unknown>> {
    return this.withProperties((properties) => Object.fromEntries(properties));
  }

  getObjectType(): Key {
    return Object;
  }

  isSingleton(): boolean {
    return this.singleton;
  }

  /** So that a missing file is met at start-up. */
  isEagerInit(): boolean {
    return this.singleton;
  }
}

export class FieldRetrievingFactoryBean extends ClassUser implements FactoryBean {
  /** `shop.Limits.MAX`, or `./limits.js#Limits.MAX`. By default, the bean's name. */
  staticField = '';
  #read: (() => unknown) | undefined;

  setBeanName(name: string): void {
    this.staticField ||= name;
  }

  afterPropertiesSet(): Awaitable<void> {
    const path = this.staticField.trim();
    const dot = path.lastIndexOf('.');
    if (dot <= 0) throw invalidArgument(`'${path}' must be a class's name, a dot and a field.`);
    const field = path.slice(dot + 1);
    return this.withClass(path.slice(0, dot), (type) => {
      if (!findProperty(type, field)) {
        const reason = `${keyName(type)} has no static field '${field}'.`;
        const fix = didYouMean(field, Object.getOwnPropertyNames(type));
        throw new InvalidPropertyError('UNKNOWN_PROPERTY', reason, { fix });
      }
      this.#read = () => Reflect.get(type, field) ?? null;
    });
  }

  getObject(): unknown {
    return this.#read!();
  }

  getObjectType(): Key | undefined {
    return classOf(this.#read?.());
  }

  isSingleton(): boolean {
    return false;
  }
}

export class PropertyPathFactoryBean implements FactoryBean {
  targetObject: object | undefined = undefined;
  propertyPath = '';

  getObject(): unknown {
    const target = new BeanWrapper(required(this.targetObject, 'targetObject'));
    return target.getPropertyValue(this.propertyPath) ?? null;
  }

  getObjectType(): undefined {
    return undefined;
  }

  isSingleton(): boolean {
    return false;
  }
}

function required<T>(value: T | undefined, name: string): T {
  if (value === undefined || value === null) throw invalidArgument(`'${name}' must be set.`);
  return value;
}
