import type { Key } from '@vernal/core';
import { classInfo, didYouMean, isToken, keyName, keysOf, showNames } from '@vernal/core/internal';
import type { Container } from '../container.js';
import type { Qualifier } from '../model/bean-definition.js';
import { NoSuchBeanDefinitionError, NoUniqueBeanDefinitionError } from '../model/errors/errors.js';
import { TWO_COPIES_FIX } from '../model/errors/not-a-key.js';
import type { BeanRecord, Match } from './record.js';

export function noBeanNamed(container: Container, name: string): NoSuchBeanDefinitionError {
  const registries = container.lineage().map(({ registry }) => registry);
  const names = registries.flatMap((registry) => [
    ...registry.beans().map((record) => record.name),
    ...registry.aliases.entries().map(([alias]) => alias),
  ]);
  const fix =
    leftOut(container, (bean) => bean.name === name) ??
    (names.includes(name) ? 'It is an object with no definition here.' : didYouMean(name, names)) ??
    'Register it, or correct the name.';
  return new NoSuchBeanDefinitionError('NO_SUCH_BEAN', `No bean is named '${name}'.`, {
    beanName: name,
    fix,
  });
}

export function noBeanOfType(
  container: Container,
  key: Key,
  qualifier?: Qualifier,
): NoSuchBeanDefinitionError {
  const records = container.lineage().flatMap(({ registry }) => registry.beans());
  const qualified =
    qualifier === undefined ? '' : ` with the qualifier ${showQualifier(qualifier)}`;
  const fix =
    unusable(
      records.filter((record) => record.hasKey(key)),
      qualifier,
    ) ??
    leftOut(container, ({ keys }) => keys.some((own) => keysOf(own).includes(key))) ??
    unregistered(records, key) ??
    namesake(container, records, key) ??
    `Register one with registerBean(${keyName(key)}, ...), or list it in a bean's 'provides'.`;
  return new NoSuchBeanDefinitionError(
    'NO_SUCH_BEAN',
    `No bean provides ${keyName(key)}${qualified}.`,
    { fix },
  );
}

export function lacksQualifier(beanName: string, qualifier: Qualifier): NoSuchBeanDefinitionError {
  const reason = `'${beanName}' does not have the qualifier ${showQualifier(qualifier)}.`;
  return new NoSuchBeanDefinitionError('NO_SUCH_BEAN', reason, {
    beanName,
    fix: "Add it to the bean's 'qualifiers', or refer to the bean by its name alone.",
  });
}

export function ambiguous(
  key: Key,
  matches: readonly Match[],
  tie?: string,
): NoUniqueBeanDefinitionError {
  const names = showNames(matches.map(({ name }) => name));
  const reason = `${matches.length} beans provide ${keyName(key)}${tie ? ` and ${tie}` : ''}: ${names}.`;
  return new NoUniqueBeanDefinitionError('AMBIGUOUS_BEAN', reason, {
    fix: `Make exactly one 'primary', choose with ref(key, { qualifier }), or take all(key).`,
  });
}

function sharedName(name: string, names: readonly string[]): NoUniqueBeanDefinitionError {
  const reason = `Different classes have the default name '${name}': the beans ${showNames(names)}.`;
  return new NoUniqueBeanDefinitionError('AMBIGUOUS_BEAN_NAME', reason, {
    beanName: name,
    fix: "Ask by class, or give each a 'name'.",
  });
}

function showQualifier(qualifier: Qualifier): string {
  return typeof qualifier === 'string' ? `'${qualifier}'` : JSON.stringify(qualifier);
}

/** Why the beans that do have the key were not taken. */
function unusable(records: readonly BeanRecord[], qualifier?: Qualifier): string | undefined {
  const [first] = records;
  if (!first) return undefined;
  const { name, definition, instance, container } = first;
  if (container.settings.candidateResolver && instance !== null && !definition?.abstract)
    return `'${name}' has the type, but the autowire candidate resolver did not admit it.`;
  if (qualifier !== undefined) {
    const known = records.flatMap((it) => [it.name, ...(it.definition?.qualifiers ?? [])]);
    const words = known.filter((word) => typeof word === 'string');
    const near = typeof qualifier === 'string' ? didYouMean(qualifier, words) : undefined;
    return near ?? `The beans of that type answer to ${showNames(words)}.`;
  }
  if (definition?.abstract) return `'${name}' would, but is abstract.`;
  if (definition?.autowireCandidate === false)
    return `'${name}' does, but has autowireCandidate: false.`;
  return instance === null ? `'${name}' would, but is null.` : undefined;
}

function leftOut(
  container: Container,
  isWanted: (bean: { name: string; keys: readonly Key[] }) => boolean,
): string | undefined {
  const beans = container.lineage().flatMap(({ registry }) => registry.excluded.filter(isWanted));
  const notes = beans.slice(0, 3).map(({ name, reason }) => `'${name}' was left out: ${reason}.`);
  return notes.length > 0 ? notes.join(' ') : undefined;
}

/** `registerBean` would not read the class's decorator, so it is the wrong advice. */
function unregistered(records: readonly BeanRecord[], key: Key): string | undefined {
  if (typeof key !== 'function' || records.some(({ type }) => type?.name === key.name)) return;
  const isMarked = classInfo(key).annotations.some((it) => !it.member && it.declaredBy === key);
  if (!isMarked) return undefined;
  return `A decorator registers nothing by itself. Call register(${keyName(key)}), or export it to a scan.`;
}

/** Keys match by identity, so a key that merely has the right name is worth pointing out. */
function namesake(
  container: Container,
  records: readonly BeanRecord[],
  key: Key,
): string | undefined {
  const name = keyName(key);
  if ([...container.settings.resolvables.keys()].some((own) => keyName(own) === name))
    return TWO_COPIES_FIX;
  const keysOfRecord = ({ type, otherKeys = [] }: BeanRecord): readonly Key[] =>
    type ? [type, ...otherKeys] : otherKeys;
  const twin = records.find((it) =>
    keysOfRecord(it).some((own) => own !== key && keyName(own) === name),
  );
  const fix = isToken(key)
    ? `Each token('${name}') is a new key: make it once, and import it. Or: ${TWO_COPIES_FIX}`
    : TWO_COPIES_FIX;
  if (twin) return `'${twin.name}' provides another ${name}. ${fix}`;
  return didYouMean(name, records.flatMap(keysOfRecord).map(keyName));
}

export function requireDefined(container: Container, name: string): BeanRecord {
  const record = container.registry.get(name);
  if (record?.definition) return record;
  throw noBeanNamed(container, name);
}

/** The bean of a name. A default name that several classes share is refused unless `exact`. */
export function requireBean(container: Container, name: string, exact = true): Match {
  const match = container.find(name);
  if (!match) throw noBeanNamed(container, container.registry.beanName(name));
  const { record } = match;
  const namesakes = exact ? undefined : record.container.registry.namesakes.get(record.name);
  if (namesakes) throw sharedName(record.name, [...namesakes.values()]);
  return match;
}
