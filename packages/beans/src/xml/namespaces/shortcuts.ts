import { invalid } from '../document/faults.js';
import type { XmlAttribute } from '../document/nodes.js';
import type { NamespaceHandler, ParserContext } from '../namespace-handler.js';
import { withArgument, withProperty } from '../schema/draft.js';

/** `p:name="text"` and `p:name-ref="bean"`. */
export const propertyNamespace: NamespaceHandler = {
  namespace: 'http://www.springframework.org/schema/p',
  decorateAttribute(attribute, definition, context) {
    const { name, value } = readShortcut(attribute, context);
    return withProperty(definition, name, value, attribute);
  },
};

/** `c:name="text"`, `c:_0="text"`, `c:_="text"`, and each of them with `-ref`. */
export const constructorNamespace: NamespaceHandler = {
  namespace: 'http://www.springframework.org/schema/c',
  decorateAttribute(attribute, definition, context) {
    const { name, value } = readShortcut(attribute, context);
    if (!name.startsWith('_')) return withArgument(definition, { name, value }, attribute);
    if (name === '_') return withArgument(definition, { value }, attribute);
    if (!/^_\d{1,9}$/.test(name)) {
      throw invalid(attribute, `In '${attribute.name}', '_' must be followed by an index.`);
    }
    return withArgument(definition, { index: Number(name.slice(1)), value }, attribute);
  },
};

function readShortcut(
  attribute: XmlAttribute,
  context: ParserContext,
): { name: string; value: unknown } {
  const { localName, value } = attribute;
  const target = localName.replace(/-ref$/, '');
  return {
    name: target.replace(/-+(.?)/g, (_dash, letter: string) => letter.toUpperCase()),
    value: target === localName ? context.value(value, attribute) : context.ref(value, attribute),
  };
}
