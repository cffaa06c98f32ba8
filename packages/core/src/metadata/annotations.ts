import { VernalError } from '../errors.js';
import { keyName, type Class } from '../key.js';
import { declarationsFor } from './store.js';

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
}

const sources = new WeakMap<object, DecoratorSource>();

/**
 * Makes an annotation. It changes nothing by itself: pointcuts match it, and a post-processor can
 * read it with `findAnnotations`.
 */
export function createAnnotation<Options = void>(name: string): Annotation<Options> {
  const annotation = (...args: unknown[]): Decorator => {
    requireParentheses(name, args);
    const source = { annotation, options: args[0] ?? {} };
    const decorator = (target: unknown, context?: unknown, descriptor?: unknown): void =>
      isDecoratorContext(context)
        ? applyStandard(source, target, context)
        : applyLegacy(source, target as object, context, descriptor);
    sources.set(decorator, source);
    return decorator;
  };
  annotation.annotationName = name;
  return annotation;
}

/** Refuses `@Name` where `@Name()` was meant, given the arguments that `Name` received. */
export function requireParentheses(name: string, args: readonly unknown[]): void {
  const isLegacyMemberCall = args.length === 3 && typeof args[1] !== 'object';
  if (isDecoratorContext(args[1]) || isLegacyMemberCall) {
    throw new VernalError('INVALID_DECORATOR', `Call the decorator with parentheses: @${name}().`);
  }
}

/** Applies a decorator where there is no decorator syntax. */
export function annotate(type: Class, decorator: Decorator, member?: Member): void {
  const source = sources.get(decorator);
  if (!source) {
    const reason = 'annotations are called, as in [Transactional()].';
    throw new VernalError('INVALID_DECORATOR', `describeClass(${keyName(type)}): ${reason}`);
  }
  declarationsFor(type).uses.push({ ...source, member });
}

export function publicMember(
  kind: Member['kind'],
  name: string | symbol,
  isStatic: boolean,
): Member {
  return {
    kind,
    name,
    static: isStatic,
    private: false,
    get: (object) => (object as Record<PropertyKey, unknown>)[name],
    set: (object, value) => void ((object as Record<PropertyKey, unknown>)[name] = value),
  };
}

function isDecoratorContext(value: unknown): value is DecoratorContext {
  return (
    typeof value === 'object' && value !== null && 'kind' in value && 'addInitializer' in value
  );
}

function applyStandard(source: DecoratorSource, target: unknown, context: DecoratorContext): void {
  if (context.kind === 'class') {
    declarationsFor(context.metadata ?? (target as object)).uses.push(source);
    return;
  }
  if (!context.metadata) {
    const subject = `@${source.annotation.annotationName}() on '${String(context.name)}'`;
    const reason = 'needs decorator metadata, which TypeScript emits from version 5.2.';
    throw new VernalError('INVALID_DECORATOR', `${subject} ${reason}`);
  }
  const { kind, name, access } = context;
  const member = publicMember(kind, name, context.static);
  declarationsFor(context.metadata).uses.push({
    ...source,
    // The compiler's own accessors reach `#private` members, and are monomorphic.
    member: { ...member, ...(access as Partial<Member>), private: context.private },
  });
}

function applyLegacy(source: DecoratorSource, target: object, name: unknown, third: unknown): void {
  if (typeof third === 'number') {
    const reason = "cannot mark a parameter. List the arguments in 'inject'.";
    throw new VernalError('INVALID_DECORATOR', `@${source.annotation.annotationName}() ${reason}`);
  }
  if (name === undefined) {
    declarationsFor(target).uses.push(source);
    return;
  }
  const isStatic = typeof target === 'function';
  const kind = legacyKind(third as PropertyDescriptor | undefined);
  const member = publicMember(kind, name as string | symbol, isStatic);
  declarationsFor(isStatic ? target : target.constructor).uses.push({ ...source, member });
}

function legacyKind(descriptor: PropertyDescriptor | undefined): Member['kind'] {
  if (typeof descriptor?.value === 'function') return 'method';
  if (descriptor?.set) return descriptor.get ? 'accessor' : 'setter';
  return descriptor?.get ? 'getter' : 'field';
}
