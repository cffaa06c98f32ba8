import { VernalError } from '../errors.js';
import { keyName, type Class } from '../key.js';
import { noteUse, setRequirements, type AnnotationRequirements } from './requirements.js';
import { declarationsFor } from './store.js';
import { noteWrittenMethod } from './wrappers.js';

/** A decorator that works both as a standard one and under `experimentalDecorators`. */
export interface Decorator {
  (value: unknown, context: DecoratorContext): void;
  (target: object, name?: string | symbol, descriptor?: PropertyDescriptor): void;
}

/** Marks a class or a member with options. Called with parentheses, it gives the decorator. */
export interface Annotation<Options = void> {
  (
    ...options: Partial<Options> extends Options ? [options?: Options] : [options: Options]
  ): Decorator;
  readonly annotationName: string;
}

/** A decorated member. `get` and `set` reach a `#private` one too. */
export interface Member {
  readonly kind: 'field' | 'accessor' | 'method' | 'getter' | 'setter';
  readonly name: string | symbol;
  readonly static: boolean;
  readonly private: boolean;
  get(object: object): unknown;
  set(object: object, value: unknown): void;
}

/** One use of an annotation. */
export interface AnnotationUse<Options = unknown> {
  readonly annotation: object;
  /** `{}` if none were given. */
  readonly options: Options;
  /** Absent when the class itself is annotated. */
  readonly member?: Member;
}

interface DecoratorSource {
  readonly annotation: { readonly annotationName: string };
  readonly options: unknown;
  onClass?(type: Class): void;
}

/** Lets `describeClass` apply a decorator that it was handed. */
const SOURCE = /* @__PURE__ */ Symbol();
const PARTS = /* @__PURE__ */ Symbol();

/**
 * Makes an annotation. It changes nothing by itself: pointcuts match it, and a post-processor can
 * read it with `findAnnotations`. With `requirements`, a context refuses a bean on which the
 * annotation would do nothing.
 */
export function createAnnotation<Options = void>(
  name: string,
  requirements?: AnnotationRequirements<NoInfer<Options>>,
): Annotation<Options> {
  const annotation = (...args: unknown[]): Decorator => {
    requireParentheses(name, args);
    const source = { annotation, options: args[0] ?? {} };
    const decorator = (target: unknown, context?: unknown, descriptor?: unknown): void =>
      isDecoratorContext(context)
        ? applyStandard(source, target, context)
        : applyLegacy(source, target as object, context, descriptor);
    decorator[SOURCE] = source;
    return decorator;
  };
  annotation.annotationName = name;
  if (requirements !== undefined) setRequirements(annotation, requirements);
  return annotation;
}

/** One decorator that applies several annotations. It works in `describeClass` too. */
export function composeAnnotations(...decorators: Decorator[]): Decorator {
  if (!decorators.every(isOurs)) {
    const reason = 'takes annotations that have been called, as in composeAnnotations(A(), B()).';
    throw new VernalError('INVALID_DECORATOR', `composeAnnotations() ${reason}`);
  }
  const composed = (...args: unknown[]): void => {
    for (const decorator of decorators) Reflect.apply(decorator, undefined, args);
  };
  composed[PARTS] = decorators;
  return composed;
}

/** Has `onClass` told of each class that the decorator marks, however it is applied. */
export function observed(decorator: Decorator, onClass: (type: Class) => void): Decorator {
  sourceOf(decorator)!.onClass = onClass;
  return decorator;
}

function partsOf(decorator: unknown): readonly Decorator[] | undefined {
  return (decorator as { [PARTS]?: Decorator[] } | undefined)?.[PARTS];
}

function isOurs(decorator: unknown): boolean {
  return sourceOf(decorator) !== undefined || partsOf(decorator) !== undefined;
}

/** Refuses `@Name` where `@Name()` was meant, given the arguments that `Name` received. */
export function requireParentheses(name: string, args: readonly unknown[]): void {
  const isLegacyMemberCall = args.length === 3 && typeof args[1] !== 'object';
  if (isDecoratorContext(args[1]) || isLegacyMemberCall) {
    throw new VernalError('INVALID_DECORATOR', `Call the decorator with parentheses: @${name}().`);
  }
}

/**
 * What a legacy `@Name` with no parentheses leaves in a class's place: the decorator that was made
 * by taking the class for its options. Only whoever expects a class can tell that this is a fault.
 */
export function displacedClass(value: unknown): { type: Class; by: string } | undefined {
  const source = typeof value === 'function' ? sourceOf(value) : undefined;
  if (typeof source?.options !== 'function') return undefined;
  return { type: source.options as Class, by: source.annotation.annotationName };
}

function sourceOf(decorator: unknown): DecoratorSource | undefined {
  return (decorator as { [SOURCE]?: DecoratorSource } | undefined)?.[SOURCE];
}

/** Applies a decorator where there is no decorator syntax. */
export function annotate(type: Class, decorator: Decorator, member?: Member): void {
  const parts = partsOf(decorator);
  if (parts) return parts.forEach((part) => annotate(type, part, member));
  const source = sourceOf(decorator);
  if (!source) {
    const reason = 'annotations are called, as in [Transactional()].';
    throw new VernalError('INVALID_DECORATOR', `describeClass(${keyName(type)}): ${reason}`);
  }
  record(type, source, member);
  if (!member) source.onClass?.(type);
}

function record(owner: object, { annotation, options }: DecoratorSource, member?: Member): void {
  noteUse(annotation);
  const declarations = declarationsFor(owner);
  // Not `push`, which would reserve room for seventeen, and change a list that has been handed out.
  declarations.uses = declarations.uses.toSpliced(Infinity, 0, {
    annotation,
    options,
    member,
    declaredBy: undefined,
  });
}

/** A member that is reached by its name alone, so that compiled code may do that by itself. */
export class PublicMember implements Member {
  readonly static: boolean;
  readonly private = false;

  constructor(
    readonly kind: Member['kind'],
    readonly name: string | symbol,
    isStatic: boolean,
  ) {
    this.static = isStatic;
  }

  get(object: object): unknown {
    return (object as Record<PropertyKey, unknown>)[this.name];
  }

  set(object: object, value: unknown): void {
    (object as Record<PropertyKey, unknown>)[this.name] = value;
  }
}

function isDecoratorContext(value: unknown): value is DecoratorContext {
  return (
    typeof value === 'object' && value !== null && 'kind' in value && 'addInitializer' in value
  );
}

function applyStandard(source: DecoratorSource, target: unknown, context: DecoratorContext): void {
  if (context.kind === 'class') {
    record(context.metadata ?? (target as object), source);
    source.onClass?.(target as Class);
    return;
  }
  if (!context.metadata) {
    const subject = `@${source.annotation.annotationName}() on '${String(context.name)}'`;
    const reason = 'needs decorator metadata, which TypeScript emits from version 5.2.';
    throw new VernalError('INVALID_DECORATOR', `${subject} ${reason}`);
  }
  const { kind, name, access } = context;
  // Only the compiler's own accessors reach a `#private` member.
  const member = context.private
    ? ({ kind, name, static: context.static, private: true, ...access } as Member)
    : new PublicMember(kind, name, context.static);
  record(context.metadata, source, member);
}

function applyLegacy(source: DecoratorSource, target: object, name: unknown, third: unknown): void {
  if (typeof third === 'number') {
    const reason = "cannot mark a parameter. List the arguments in 'inject'.";
    throw new VernalError('INVALID_DECORATOR', `@${source.annotation.annotationName}() ${reason}`);
  }
  if (name === undefined) {
    record(target, source);
    source.onClass?.(target as Class);
    return;
  }
  const isStatic = typeof target === 'function';
  // A decorator that ran before this one may have turned the method into a getter.
  const written: unknown = third && Object.getOwnPropertyDescriptor(target, name as string)?.value;
  const isMethod = typeof written === 'function';
  if (isMethod) noteWrittenMethod(target, name as string, written as () => unknown);
  const kind = isMethod ? 'method' : legacyKind(third as PropertyDescriptor | undefined);
  record(
    isStatic ? target : Reflect.get(target, 'constructor'),
    source,
    new PublicMember(kind, name as string | symbol, isStatic),
  );
}

function legacyKind(descriptor: PropertyDescriptor | undefined): Member['kind'] {
  if (typeof descriptor?.value === 'function') return 'method';
  if (descriptor?.set) return descriptor.get ? 'accessor' : 'setter';
  return descriptor?.get ? 'getter' : 'field';
}
