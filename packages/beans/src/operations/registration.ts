import type { Key } from '@vernal/core';
import {
  defaultBeanName,
  didYouMean,
  isKey,
  isObject,
  keyName,
  showSource,
} from '@vernal/core/internal';
import type { Container } from '../container.js';
import { destroyInBackground } from '../lifetime/destruction.js';
import type { BeanDefinition } from '../model/bean-definition.js';
import { checkDefinition, malformed } from '../model/check.js';
import { BeanDefinitionStoreError, invalidArgument } from '../model/errors/errors.js';
import { IMPORT_CYCLE_FIX, notAKey } from '../model/errors/not-a-key.js';
import { copyOf, frozen } from '../model/merge.js';
import type { BeanOptions } from '../model/typed.js';
import { requireDefined } from '../registry/missing.js';
import { replan } from '../registry/plan.js';
import type { BeanRecord } from '../registry/record.js';
import { wantsFactory } from '../registry/registry.js';
import { currentCreation } from '../runtime/call-context.js';
import { waitsFor } from '../runtime/wait-graph.js';
import { overrideBean } from './foreign.js';

/** A definition with a profile or conditions, which a context may register later, or never. */
export interface Candidate {
  readonly name: string;
  readonly definition: BeanDefinition;
  register(): void;
}

/** Registers what `registerBean` was given, and returns the bean's name. */
export function registerBean(container: Container, key: Key, options: BeanOptions = {}): string {
  if (!isKey(key)) throw notAKey(key, 'The first argument of registerBean()');
  if (!isObject(options) || isKey(options) || Array.isArray(options)) {
    const reason = `The second argument of registerBean(${keyName(key)}) must be its options.`;
    throw invalidArgument(reason, 'For example: { class, inject: [...] }.');
  }
  const { name } = options;
  const definition: { -readonly [F in keyof BeanDefinition]: BeanDefinition[F] } = copyOf(
    options,
    'name',
  );
  // Left to stand, an import cycle would have the key built in the place of what was meant.
  if (
    options.class === undefined &&
    options.factory === undefined &&
    ('class' in options || 'factory' in options)
  ) {
    throw malformed(
      name ?? keyName(key),
      options,
      "has undefined for 'class' or 'factory'.",
      IMPORT_CYCLE_FIX,
      'UNDEFINED_DEPENDENCY',
    );
  }
  const isIndirect = Boolean(options.factory ?? options.factoryBean ?? options.supplied);
  const inheritsClass = options.parent !== undefined && typeof key !== 'function';
  if (!isIndirect && !inheritsClass) definition.class ??= key as BeanDefinition['class'];
  if (definition.class !== key || isIndirect || options.factoryMethod) {
    definition.provides = [key, ...(options.provides ?? [])];
  }
  if (name !== undefined) return submit(container, checkedName(name), definition);
  const namedAfter = isKey(options.class) && !options.factoryMethod ? options.class : key;
  return submit(container, defaultBeanName(keyName(namedAfter)), definition, namedAfter);
}

export function registerDefinition(
  container: Container,
  name: string,
  definition: BeanDefinition,
): void {
  submit(container, checkedName(name), copyOf(definition));
}

function submit(
  container: Container,
  name: string,
  definition: BeanDefinition,
  namedAfter?: Key,
): string {
  checkDefinition(name, definition);
  const position = container.registry.nextPosition();
  if (definition.profile === undefined && !definition.conditions?.length) {
    return store(container, name, definition, position, namedAfter);
  }
  return submitConditional(container, name, definition, position, namedAfter);
}

function submitConditional(
  container: Container,
  name: string,
  definition: BeanDefinition,
  position: number,
  namedAfter?: Key,
): string {
  if (!container.settings.admit) {
    const fault = 'has a profile or conditions, which a bare BeanFactory cannot decide.';
    throw malformed(name, definition, fault, 'Use an ApplicationContext.');
  }
  const register = (): void =>
    void (name = store(container, name, definition, position, namedAfter));
  container.settings.admit({ name, definition, register });
  return name;
}

function store(
  container: Container,
  wanted: string,
  definition: BeanDefinition,
  position: number,
  namedAfter?: Key,
): string {
  const name = namedAfter ? freeDefaultName(container, wanted, namedAfter) : wanted;
  const replaced = claimName(container, name, definition);
  if (replaced) reset(container, replaced);
  const record =
    (replaced && container.registry.get(name)) ?? container.registry.add(name, position);
  container.registry.define(record, definition);
  record.namedAfter = namedAfter;
  container.types.add(record);
  container.invalidate();
  return name;
}

/** Minified classes share names, so a second class of one name is `name#1`. */
function freeDefaultName({ registry }: Container, name: string, key: Key): string {
  const holder = registry.get(name)?.namedAfter;
  if (holder === undefined || holder === key) return name;
  const names = registry.namesakes.get(name) ?? new Map([[holder, name]]);
  registry.namesakes.set(name, names);
  for (let count = names.size; !names.has(key); count++) {
    if (!registry.isNameInUse(`${name}#${count}`)) names.set(key, `${name}#${count}`);
  }
  return names.get(key)!;
}

/** Makes sure that the name may be taken, and returns the record that has it now. */
function claimName(
  container: Container,
  name: string,
  definition: BeanDefinition,
): BeanRecord | undefined {
  const { registry } = container;
  const holder = registry.get(name);
  if (!holder && !registry.aliases.has(name)) return undefined;
  if (!container.options.allowBeanDefinitionOverriding)
    throw nameTaken(container, name, definition);
  registry.aliases.remove(name);
  return holder;
}

function nameTaken({ registry }: Container, name: string, later: BeanDefinition = {}): Error {
  const earlier = registry.get(name)?.definition;
  const holder = registry.aliases.has(name)
    ? `an alias of '${registry.aliases.targetOf(name)}'`
    : ((earlier && ownerOf(earlier)) ?? 'another bean');
  const rival = ownerOf({ ...later, source: undefined });
  const reason = `The name '${name}' is taken by ${holder}${rival ? `, and is wanted by ${rival}` : ''}.`;
  return new BeanDefinitionStoreError('DUPLICATE_BEAN_NAME', reason, {
    beanName: name,
    source: later.source,
    fix: "Give one of them another 'name', or set allowBeanDefinitionOverriding.",
  });
}

/** What a definition was written as, for a reader who has to find it. */
function ownerOf(definition: BeanDefinition): string | undefined {
  const { class: type, factoryBean, factoryMethod, provides, source } = definition;
  const show = (it: Key | string): string => (isKey(it) ? keyName(it) : it);
  const owner = factoryBean ?? type ?? provides?.[0];
  if (!owner) return source && `another bean (${showSource(source)})`;
  const what = factoryMethod
    ? `the method ${show(owner)}.${String(factoryMethod)}()`
    : `a bean of ${show(owner)}`;
  return source ? `${what} (${showSource(source)})` : what;
}

function checkedName(name: string): string {
  if (typeof name === 'string' && name !== '' && !wantsFactory(name)) return name;
  const given = typeof name === 'string' ? `'${name}'` : `A value of type ${typeof name}`;
  throw invalidArgument(
    `${given} cannot be a bean's name.`,
    "Use text that does not start with '&'.",
  );
}

export function updateDefinition(
  container: Container,
  name: string,
  edit: (definition: BeanDefinition) => BeanDefinition,
): void {
  const record = requireDefined(container, name);
  const edited = edit(frozen(record.definition!));
  if (edited === record.definition) return;
  checkDefinition(name, edited);
  container.registry.define(record, copyOf(edited));
  for (const stale of withHeirs(container, record)) {
    if (!stale.exists) replan(stale);
    else if (stale.plan) stale.plan.extras.isOutdated = true;
  }
  container.definitionsChanged();
}

export function removeDefinition(container: Container, name: string): void {
  const record = requireDefined(container, name);
  reset(container, record);
  container.registry.remove(record);
  for (const [shared, names] of container.registry.namesakes) {
    if (names.get(record.namedAfter!) === name) names.delete(record.namedAfter!);
    if (names.size < 2) container.registry.namesakes.delete(shared);
  }
  record.definition = undefined;
}

/** Drops all that was made from a definition, and from those that inherit from it. */
function reset(container: Container, changed: BeanRecord): void {
  for (const record of withHeirs(container, changed)) {
    if (record.exists || record.creation || container.disposals.has(record))
      destroyInBackground(record);
    record.plan = undefined;
    record.evict();
    record.wasRequested = false;
  }
  container.definitionsChanged();
}

function withHeirs({ registry }: Container, ancestor: BeanRecord): Set<BeanRecord> {
  const line = new Set([ancestor]);
  if (!registry.hasParents) return line;
  const children = registry.beans().filter(({ definition }) => definition?.parent !== undefined);
  for (const { name } of line) {
    for (const child of children) {
      if (registry.beanName(child.definition!.parent!) === name) line.add(child);
    }
  }
  return line;
}

export function registerSingleton(
  container: Container,
  target: string | Key,
  object: unknown,
): void {
  if (typeof target !== 'string' && !isKey(target)) {
    throw notAKey(target, 'The first argument of registerSingleton()');
  }
  const key = typeof target === 'string' ? undefined : target;
  const name = key
    ? freeDefaultName(container, defaultBeanName(keyName(key)), key)
    : checkedName(target as string);
  if (object === undefined) throw invalidArgument(`The singleton '${name}' is undefined.`);
  // As in Spring, a factory bean may register the singleton that it is being fetched to make.
  const awaited = container.registry.get(name);
  const isAwaited =
    awaited?.creation?.isRunning && waitsFor(awaited.creation, currentCreation(container));
  const replaced = isAwaited ? awaited : claimName(container, name, {});
  if (!isAwaited && (replaced?.exists || replaced?.creation)) destroyInBackground(replaced);
  const record = container.registry.get(name) ?? container.registry.add(name);
  record.namedAfter = key;
  container.singletons.adopt(record, object, key ? [key] : []);
}

/** Replaces a bean, and says whether there was one. With `orAdd`, adds it if there was none. */
export function applyOverride(
  container: Container,
  target: string | Key,
  instance: unknown,
  { orAdd = false } = {},
): boolean {
  if (overrideBean(container, target, instance)) return true;
  if (!orAdd) return false;
  const hint =
    typeof target === 'string' && didYouMean(target, container.registry.definitionNames());
  if (hint) container.logger.warn(`override('${target}') replaces no bean, and adds one. ${hint}`);
  registerSingleton(container, target, instance);
  return false;
}

export function registerAlias(container: Container, name: string, alias: string): void {
  const { registry, options } = container;
  const { aliases } = registry;
  if (checkedName(alias) === name) {
    aliases.remove(alias);
    return container.definitionsChanged();
  }
  if (aliases.targetOf(alias) === checkedName(name)) return;
  if ((aliases.has(alias) || registry.get(alias)) && !options.allowBeanDefinitionOverriding) {
    throw nameTaken(container, alias);
  }
  const chain = aliases.chain(name);
  if (chain.includes(alias)) {
    const circle = [alias, ...chain.slice(0, chain.indexOf(alias) + 1)].join(' -> ');
    throw new BeanDefinitionStoreError('ALIAS_CYCLE', `The aliases form a circle: ${circle}.`);
  }
  aliases.set(alias, name);
  container.definitionsChanged();
}

export function clearMetadataCache(container: Container): void {
  for (const record of container.registry.beans()) {
    if (!record.wasRequested && !record.exists) record.plan = undefined;
  }
  container.definitionsChanged();
}
