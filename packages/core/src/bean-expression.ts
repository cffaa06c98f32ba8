import type { Key } from './key.js';
import type { TypeSpec } from './type-spec.js';

/** Evaluates `#{...}` in definitions. `@vernal/expression` has the standard one. */
export interface BeanExpressionResolver {
  /**
   * The value of a definition's text. Plain text is itself, a lone `#{...}` keeps its type, and
   * several parts are joined. The resolver also resolves the text's placeholders, because only it
   * can keep what they bring in from being run.
   */
  evaluate(text: string, context: BeanExpressionContext): unknown;

  /** Parses the text and resolves its placeholders as `evaluate` would, but runs nothing. */
  inspect?(text: string, context: BeanExpressionContext): ExpressionFacts;
}

/** What can be told about a definition's text without running it. */
export interface ExpressionFacts {
  /** Whether the text has a `#{...}` part. */
  readonly dynamic: boolean;
  /** The beans that it names. One that is not `certain` stands in a branch that may not be taken. */
  readonly beans: readonly { readonly name: string; readonly certain: boolean }[];
}

/** What an expression in a definition can see. */
export interface BeanExpressionContext {
  containsBean(name: string): boolean;
  /**
   * If the bean has yet to be made, this throws a signal; the container then makes the bean and
   * evaluates the text again. So a resolver must let whatever this throws pass unchanged.
   */
  getBean(name: string): unknown;
  /** Runs a step that may have an effect. When the text is evaluated again, gives its old result. */
  once<T>(step: () => T): T;
  /** An object that the definition's scope offers under this name, such as `request`. */
  getContextualObject(name: string): unknown;
  /** Resolves `${...}` in plain text, through the factory's embedded value resolvers. */
  resolvePlaceholders(text: string): string | null;
  /** Converts an argument for a method whose parameter types are declared. */
  convert(value: unknown, type: TypeSpec): unknown;
  /** The class for `T(name)` and `new name(...)`. */
  findClass(name: string): Key | undefined;
}
