import { isAlias, isMap, isScalar, isSeq, type Alias, type Document, type Node } from 'yaml';
import type { YAMLMap, YAMLSeq } from 'yaml';
import { defineValue, isPlainObject } from '../support/objects.js';
import { malformed, NO_MAPPING, SET_TWICE, withEveryDigit } from './document.js';
import type { ConfigDocument } from './document.js';
import { beyondLimit, type Limits } from './limits.js';

export const QUOTE_IT = 'If it is meant as text, put it in quotes.';

/** Collections that the library turns into a `Set`, a `Map` or pairs. */
const SPECIAL_TAG = /^tag:yaml\.org,2002:(?:set|omap|pairs)$/;

interface Anchor {
  value?: unknown;
  /** How many values it stands for. It has none until it has been read to its end. */
  size?: number;
}

/**
 * Turns the parsed documents of one file into plain data. The library would search the whole
 * document again for each alias.
 */
export class YamlValues {
  readonly #lines = new Map<object, Map<unknown, number>>();
  readonly #anchors = new Map<string, Anchor>();
  #document: Document | undefined;
  #values = 0;
  #aliasedValues = 0;

  constructor(
    readonly description: string,
    readonly limits: Limits,
    readonly lineAt: (offset?: number) => number,
  ) {}

  read(document: Document): ConfigDocument {
    this.#document = document;
    this.#anchors.clear();
    const { contents } = document;
    const isEmpty = contents === null || (isScalar(contents) && contents.value === null);
    if (!isEmpty && !isMap(contents)) this.#refuse(contents, NO_MAPPING);
    const properties = (this.#valueOf(contents) ?? {}) as Record<string, unknown>;
    return { properties, lines: this.#lines };
  }

  #valueOf(node: unknown): unknown {
    if (isAlias(node)) return this.#follow(node);
    if (!isScalar(node) && !isMap(node) && !isSeq(node)) return null;
    const anchor: Anchor = {};
    if (node.anchor) this.#anchors.set(node.anchor, anchor);
    const before = this.#values++;
    if (isScalar(node)) {
      const { value, source = '' } = node;
      anchor.value = typeof value === 'number' ? withEveryDigit(value, source) : value;
    } else if (SPECIAL_TAG.test(node.tag ?? '')) anchor.value = this.#special(node);
    else anchor.value = isMap(node) ? this.#mapping(node) : this.#list(node);
    anchor.size = this.#values - before;
    return anchor.value;
  }

  #follow(alias: Alias): unknown {
    const anchor = this.#anchors.get(alias.source);
    if (anchor?.size === undefined) {
      const reason = anchor ? 'stands inside its own anchor.' : `has no anchor. ${QUOTE_IT}`;
      this.#refuse(alias, `A value that starts with '*' is an alias, and this one ${reason}`);
    }
    this.#values += anchor.size;
    if ((this.#aliasedValues += anchor.size) > this.limits.aliasedValues) {
      throw beyondLimit(`${this.description}:${this.#lineOf(alias)}`, 'aliasedValues', this.limits);
    }
    return anchor.value;
  }

  #list({ items }: YAMLSeq): unknown[] {
    const list = items.map((item) => this.#valueOf(item));
    this.#lines.set(list, new Map(items.map((item, at) => [at, this.#lineOf(item)])));
    return list;
  }

  #mapping({ items }: YAMLMap): object {
    const mapping = {};
    const lines = new Map<unknown, number>();
    for (const { key, value } of items) {
      const name = String(this.#valueOf(key) ?? '');
      if (isScalar(key) && key.type === 'PLAIN' && key.source === '<<') {
        this.#merge(mapping, this.#valueOf(value), key);
        continue;
      }
      if (lines.has(name)) this.#refuse(key, SET_TWICE);
      lines.set(name, this.#lineOf(key));
      defineValue(mapping, name, this.#valueOf(value));
    }
    this.#lines.set(mapping, lines);
    return mapping;
  }

  /** A mapping's own keys win over merged ones, and an earlier merge over a later one. */
  #merge(mapping: object, merged: unknown, at: Node): void {
    for (const source of [merged].flat()) {
      if (!isPlainObject(source))
        this.#refuse(at, "A '<<' is given something other than a mapping.");
      for (const [name, value] of Object.entries(source)) {
        if (!Object.hasOwn(mapping, name)) defineValue(mapping, name, value);
      }
    }
  }

  #special(node: YAMLMap | YAMLSeq): unknown {
    try {
      return node.toJS(this.#document!);
    } catch {
      return this.#refuse(node, 'An alias in this collection cannot be followed.');
    }
  }

  #lineOf(node: unknown): number {
    return this.lineAt((node as Node | null)?.range?.[0]);
  }

  #refuse(node: unknown, reason: string): never {
    throw malformed(this.description, this.#lineOf(node), reason);
  }
}
