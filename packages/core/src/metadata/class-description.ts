import { VernalError } from '../errors.js';
import { isKey, keyName, type Class, type Key } from '../key.js';
import { didYouMean } from '../support/near-matches.js';
import { findProperty } from '../support/objects.js';
import type { TypeSpec } from '../type-spec.js';
import { annotate, PublicMember, type Decorator } from './annotations.js';
import { declarationsFor } from './store.js';

/** One parameter of a {@link Signature}. */
export interface Parameter {
  readonly name?: string;
  /** `Object`, which takes any value, if left out. */
  readonly type?: TypeSpec;
  /** Trailing optional parameters stand for one overload of each possible length. */
  readonly optional?: boolean;
}

/** One way to call a constructor or a method. */
export interface Signature {
  readonly parameters?: readonly Parameter[];
  readonly returns?: TypeSpec;
  /** Marks a constructor, among several, as one to autowire. */
  readonly autowired?: boolean;
  /** For code without decorator syntax: `[Transactional({ readOnly: true })]`. */
  readonly annotations?: readonly Decorator[];
}

/** What Java reads by reflection, and JavaScript has to be told. */
export interface ClassDescription {
  /** The qualified name that pointcuts match, such as `shop.Orders`. Not inherited. */
  readonly name?: string;
  /** Further keys that instances match. Subclasses inherit them. */
  readonly provides?: readonly Key[];
  /** The overloads of the constructor. A subclass that declares none has its parent's. */
  readonly constructors?: readonly Signature[];
  readonly properties?: Readonly<Record<string, TypeSpec>>;
  /** Each method's signature, or a list of overloads. */
  readonly methods?: Readonly<Record<string, Signature | readonly Signature[]>>;
  readonly staticMethods?: Readonly<Record<string, Signature | readonly Signature[]>>;
  /** For code without decorator syntax: `[Component({ lazy: true })]`. */
  readonly annotations?: readonly Decorator[];
}

const PARTS =
  /* @__PURE__ */ 'name provides constructors properties methods staticMethods annotations'.split(
    ' ',
  );

/** Declares a class's types and returns the class. A further call adds to what is declared. */
export function describeClass<C extends Class>(type: C, description: ClassDescription): C {
  check(type, description);
  const declarations = declarationsFor(type);
  const known = declarations.description;
  declarations.description = {
    name: description.name ?? known.name,
    provides: [...(known.provides ?? []), ...(description.provides ?? [])],
    constructors: description.constructors ?? known.constructors,
    properties: { ...known.properties, ...description.properties },
    methods: { ...known.methods, ...description.methods },
    staticMethods: { ...known.staticMethods, ...description.staticMethods },
  };
  for (const decorator of description.annotations ?? []) annotate(type, decorator);
  annotateMethods(type, description.methods, false);
  annotateMethods(type, description.staticMethods, true);
  return type;
}

function annotateMethods(
  type: Class,
  methods: ClassDescription['methods'],
  isStatic: boolean,
): void {
  for (const [name, overloads] of Object.entries(methods ?? {})) {
    for (const decorator of [overloads].flat().flatMap(({ annotations }) => annotations ?? [])) {
      const isMethod = findProperty(isStatic ? type : type.prototype, name) !== undefined;
      annotate(type, decorator, new PublicMember(isMethod ? 'method' : 'field', name, isStatic));
    }
  }
}

function check(type: Class, description: ClassDescription): void {
  const cycleHint = 'If it is undefined, two files may import each other.';
  const refuse = (reason: string): never => {
    const subject = typeof type === 'function' ? keyName(type) : String(type);
    throw new VernalError('INVALID_ARGUMENT', `describeClass(${subject}): ${reason}`);
  };
  if (typeof type !== 'function') refuse(`this is not a class. ${cycleHint}`);
  for (const part of Object.keys(description)) {
    if (PARTS.includes(part)) continue;
    refuse(`'${part}' is unknown. ${didYouMean(part, PARTS) ?? `Use ${PARTS.join(', ')}.`}`);
  }
  if (description.provides?.some((key) => !isKey(key))) {
    refuse(`an entry of 'provides' is neither a class nor a token. ${cycleHint}`);
  }
  for (const [name, propertyType] of Object.entries(description.properties ?? {})) {
    if (propertyType === undefined) refuse(`the property '${name}' has no type. ${cycleHint}`);
  }
  const methods = Object.values({ ...description.methods, ...description.staticMethods });
  for (const signature of [...(description.constructors ?? []), ...methods.flat()]) {
    if (!isPlainData(signature) || signature.parameters?.every(isPlainData) === false) {
      refuse('write a signature as { parameters: [{ name, type }], returns }.');
    }
  }
}

function isPlainData(value: unknown): boolean {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !isKey(value);
}
