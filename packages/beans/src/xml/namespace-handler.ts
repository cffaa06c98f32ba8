import type { Environment, ResourceLoader } from '@vernal/core';
import type { BeanDefinition, SourceLocation } from '../model/bean-definition.js';
import type { Descriptor } from '../model/descriptors.js';
import type { BeanDefinitionStoreError } from '../model/errors/errors.js';
import type { XmlLimits } from './document/limits.js';
import type { XmlAttribute, XmlElement, XmlNode } from './document/nodes.js';
import type { AttributeValues, ElementShape } from './document/shape.js';

/** Gives a meaning to the elements and attributes of one XML namespace. */
export interface NamespaceHandler {
  /** The URI that documents declare. */
  readonly namespace: string;
  /**
   * The elements that stand in `<beans>` or where a value does, by local name. A definition that
   * is returned becomes an inner bean in a value's place, and is otherwise registered under the
   * element's `id` or a generated name.
   */
  readonly elements?: Readonly<
    Record<string, (element: XmlElement, context: ParserContext) => BeanDefinition | void>
  >;
  /** The elements that stand in a `<bean>`, by local name. Each returns that bean's definition. */
  readonly decorators?: Readonly<
    Record<
      string,
      (element: XmlElement, definition: BeanDefinition, context: ParserContext) => BeanDefinition
    >
  >;
  /** Is given each attribute of this namespace on a `<bean>`, and returns that bean's definition. */
  decorateAttribute?(
    attribute: XmlAttribute,
    definition: BeanDefinition,
    context: ParserContext,
  ): BeanDefinition;
  /**
   * By class name: what to make of a `<bean>` of a class that the namespace stands in for. A name
   * in the factory's `classes` option wins.
   */
  readonly standIns?: Readonly<
    Record<string, (definition: BeanDefinition, context: ParserContext) => BeanDefinition>
  >;
}

/**
 * What a {@link NamespaceHandler} works with. What it registers reaches the factory, and the
 * listeners, only once the whole load has succeeded.
 */
export interface ParserContext {
  /** The place of the element being handled. */
  readonly source: SourceLocation;
  readonly environment: Environment;
  readonly resourceLoader: ResourceLoader;
  /** The reader's limits, for a handler that reads files. */
  readonly limits?: XmlLimits;
  /** The name of the enclosing `<bean>`, if there is one and it has a name. */
  readonly beanName: string | undefined;
  /** Whether the element is inside a bean, rather than directly in `<beans>`. */
  readonly isNested: boolean;

  /** What the `default-*` attributes in force give a bean of this name. */
  defaultsFor(beanName: string): BeanDefinition;
  /** Checks an element against its shape, and gives its attributes. All else is refused. */
  read<const S extends ElementShape>(element: XmlElement, shape: S): AttributeValues<S>;
  /** An error to throw, which names the node's file, line and column. */
  fault(
    node: XmlNode,
    reason: string,
    options?: { fix?: string; cause?: unknown },
  ): BeanDefinitionStoreError;

  /** Text as XML means it: evaluated, then converted to the type of what receives it. */
  value(text: string, node: XmlNode): Descriptor;
  /** The bean of this name, which may hold placeholders. */
  ref(name: string, node: XmlNode): Descriptor;
  /** Reads `<bean>`, `<ref>`, `<value>`, `<list>` or any other element that gives a value. */
  parseValue(element: XmlElement): Descriptor;

  /** The definition of this name, from this load or an earlier one. */
  findBeanDefinition(name: string): BeanDefinition | undefined;
  /** An unused name of the form `prefix#0`. */
  generateBeanName(prefix: string): string;
  /** Adds a definition. Its `source` is by default the place of the node being handled. */
  registerBeanDefinition(name: string, definition: BeanDefinition): void;
  /** Replaces a definition by an edited copy. It is no override, and so is always allowed. */
  updateBeanDefinition(name: string, edit: (definition: BeanDefinition) => BeanDefinition): void;
  /** Gives `name` a further name. */
  registerAlias(name: string, alias: string): void;
  /** Tells the reader's listeners that an element stands for these beans. */
  registerComponent(element: XmlElement, beanNames: readonly string[]): void;
}

/** Is told what a load has registered, in document order, once it has succeeded. */
export interface ReaderEventListener {
  /** For a `<bean>`, `name` is the bean's. For another element it is the tag, such as `aop:config`. */
  componentRegistered?(component: {
    readonly name: string;
    readonly beanNames: readonly string[];
    readonly source: SourceLocation;
  }): void;
  aliasRegistered?(alias: {
    readonly name: string;
    readonly alias: string;
    readonly source: SourceLocation;
  }): void;
  importProcessed?(imported: { readonly location: string; readonly source: SourceLocation }): void;
}
