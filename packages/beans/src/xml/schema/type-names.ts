import type { TypeSpec } from '@vernal/core';
import type { Site, WrittenType } from './site.js';

const TYPES: readonly (readonly [TypeSpec, string])[] = [
  [String, 'string String java.lang.String java.lang.CharSequence char java.lang.Character'],
  [Boolean, 'boolean Boolean java.lang.Boolean'],
  ['integer', 'integer int long short byte Integer Long Short Byte'],
  ['integer', 'java.lang.Integer java.lang.Long java.lang.Short java.lang.Byte'],
  [Number, 'number Number double float Double Float'],
  [Number, 'java.lang.Number java.lang.Double java.lang.Float'],
  [BigInt, 'bigint BigInt java.math.BigInteger'],
  [Object, 'Object java.lang.Object'],
  ['class', 'Class java.lang.Class'],
  [Date, 'Date java.util.Date java.time.Instant'],
  [URL, 'URL java.net.URL java.net.URI'],
  [RegExp, 'RegExp java.util.regex.Pattern'],
  [Intl.Locale, 'Locale java.util.Locale'],
  [Array, 'Array List java.util.List java.util.Collection java.util.ArrayList'],
  [Array, 'java.util.LinkedList java.util.Vector java.util.concurrent.CopyOnWriteArrayList'],
  [Set, 'Set java.util.Set java.util.HashSet java.util.LinkedHashSet'],
  [Map, 'Map java.util.Map java.util.HashMap java.util.LinkedHashMap java.util.Hashtable'],
  [Map, 'java.util.concurrent.ConcurrentHashMap'],
  [{ record: String }, 'Properties java.util.Properties'],
];

const BY_NAME = new Map(
  TYPES.flatMap(([type, names]) => names.split(' ').map((name) => [name, type] as const)),
);

/** Java's qualified names, each with the type that it stands for. */
export function javaTypes(): [string, TypeSpec][] {
  return [...BY_NAME].filter(([name]) => name.startsWith('java.'));
}

/** The type that one of Java's or JavaScript's own names stands for. */
export function builtInType(name: string): TypeSpec | undefined {
  const element = name.replace(/(\[\]){1,8}$/, '');
  let type = BY_NAME.get(element);
  for (let end = element.length; type && end < name.length; end += 2) type = [type];
  return type;
}

/** What a `type` attribute means. A name in the `classes` option wins over a built-in one. */
export function typeNamed(written: string | undefined, site: Site): WrittenType | undefined {
  const name = written?.trim();
  if (!name) return undefined;
  if (site.classResolver.find(name)) return name;
  const element = name.endsWith('[]') ? site.classResolver.find(name.slice(0, -2)) : undefined;
  return element ? [element] : (builtInType(name) ?? name);
}
