export type { XmlAttribute, XmlElement, XmlNode } from './document/nodes.js';
export type { AttributeType, AttributeValues, ElementShape } from './document/shape.js';
export type { NamespaceHandler, ParserContext, ReaderEventListener } from './namespace-handler.js';
export type { XmlLimits } from './document/limits.js';
export { XmlBeanDefinitionReader, type XmlReaderOptions } from './reader.js';
