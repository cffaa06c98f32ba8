import type { BeanDefinition } from '@vernal/beans';
import type { Class } from '@vernal/core';
import { classInfo, findProperty, superclassOf } from '@vernal/core/internal';

/** What can be seen of a bean. Nothing here runs any of its code, not even a getter. */
export class Specimen {
  readonly #surface: object;

  constructor(
    readonly name: string,
    readonly definition: BeanDefinition,
    readonly type: Class,
    /** Absent until the bean has been made. */
    readonly instance: object | undefined,
  ) {
    this.#surface = instance ?? type.prototype ?? {};
  }

  get isConstructed(): boolean {
    return isConstructed(this.definition);
  }

  has(method: PropertyKey): boolean {
    return typeof findProperty(this.#surface, method)?.value === 'function';
  }

  /** A method may be a field, which only an instance shows. Then the class at least mentions it. */
  lacks(method: string): boolean {
    if (this.instance || findProperty(this.#surface, method)) return !this.has(method);
    for (let type: Class | undefined = this.type; type; type = superclassOf(type)) {
      if (new RegExp(`\\b${method}\\b`).test(Function.prototype.toString.call(type))) return false;
    }
    return true;
  }

  /** Whether the definition or an annotation gives the method a purpose. */
  uses(method: string): boolean {
    const { initMethod, destroyMethod } = this.definition;
    const isAnnotated = classInfo(this.type).annotations.some((it) => it.member?.name === method);
    return isAnnotated || initMethod === method || destroyMethod === method;
  }

  /** Whether it is a setter, or a field that has no value. */
  isUnset(name: string): boolean {
    const { set, writable, value } = findProperty(this.#surface, name) ?? {};
    return set !== undefined || (writable === true && (value ?? null) === null);
  }

  /** Of its own members and those that it inherits. */
  memberNames(): Set<string> {
    const names = new Set<string>();
    for (let at = this.#surface; at && at !== Object.prototype; at = Object.getPrototypeOf(at)) {
      // A bean can be a table of a million rows.
      if (Array.isArray(at) || ArrayBuffer.isView(at)) continue;
      for (const name of Object.getOwnPropertyNames(at)) names.add(name);
    }
    return names;
  }
}

/** Whether the container calls the constructor. A factory often gives another library's object. */
export function isConstructed(definition: BeanDefinition): boolean {
  const { class: type, parent, factory, factoryMethod, supplied } = definition;
  return (type ?? parent) !== undefined && !factory && !factoryMethod && !supplied;
}
