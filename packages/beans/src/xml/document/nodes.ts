import type { SourceLocation } from '../../model/bean-definition.js';

/** What elements and attributes share. */
export interface XmlNode {
  /** As written, with its prefix. */
  readonly name: string;
  readonly localName: string;
  /** The namespace's URI, or `''` for none. */
  readonly namespace: string;
  readonly source: SourceLocation;
}

/** An attribute, with its character references replaced. */
export interface XmlAttribute extends XmlNode {
  readonly value: string;
}

/** An element, as plain data. Comments and namespace declarations are left out. */
export interface XmlElement extends XmlNode {
  readonly attributes: readonly XmlAttribute[];
  readonly children: readonly XmlElement[];
  /** The text and CDATA sections directly inside it, joined and not trimmed. */
  readonly text: string;
}
