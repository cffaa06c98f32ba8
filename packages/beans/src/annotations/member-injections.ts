// Turns the uses of `@Autowired` and `@Value` into entries such as `inject` has.
import type { Class, Member, TypeSpec } from '@vernal/core';
import {
  classInfo,
  collectionOf,
  describeUse,
  emittedParameters,
  emittedTypes,
  isKey,
  isSameMember,
  isThunk,
  namesABean,
  requiredParameters,
  withoutOverridden,
  type MemberUse,
} from '@vernal/core/internal';
import type { MemberInjection } from '../model/contracts.js';
import { isWired, wire, type Wired } from '../model/descriptors.js';
import { notAKey } from '../model/errors/not-a-key.js';
import { AUTOWIRED, isDependency, VALUE, type AutowiredUse, type ValueUse } from './injection.js';
import { invalidDecorator, requireMember } from './uses.js';

const INJECTABLE: readonly Member['kind'][] = ['field', 'accessor', 'setter', 'method'];

export function injectionsOf(type: Class): MemberInjection[] {
  const uses: MemberUse<unknown>[] = [];
  for (const use of classInfo(type).annotations) {
    if (use.annotation === AUTOWIRED || use.annotation === VALUE)
      uses.push(requireMember(use, INJECTABLE));
  }
  return (areDistinctFields(uses) ? uses : inOrder(uses)).map((use) => ({
    member: use.member,
    inject:
      use.annotation === VALUE
        ? [valueEntry(use as MemberUse<ValueUse>, type)]
        : autowiredEntries(use as MemberUse<AutowiredUse>, type),
  }));
}

/** If so they are in order already, and none repeats or overrides another. */
function areDistinctFields(uses: readonly MemberUse<unknown>[]): boolean {
  for (let at = 0; at < uses.length; at++) {
    const { kind, name } = uses[at]!.member;
    if (kind !== 'field') return false;
    for (let earlier = 0; earlier < at; earlier++)
      if (uses[earlier]!.member.name === name) return false;
  }
  return true;
}

/** A superclass's members come first, and in each class fields come before methods. */
function inOrder(uses: MemberUse<unknown>[]): MemberUse<unknown>[] {
  refuseRepeats(uses);
  const classes = uses.map(({ declaredBy }) => declaredBy);
  const rank = (use: MemberUse<unknown>): number =>
    classes.indexOf(use.declaredBy) * 2 + (use.member.kind === 'field' ? 0 : 1);
  return withoutOverridden(uses.sort((a, b) => rank(a) - rank(b)));
}

function refuseRepeats(uses: readonly MemberUse<unknown>[]): void {
  for (const [index, use] of uses.entries()) {
    const isRepeat = (other: MemberUse<unknown>): boolean =>
      other.declaredBy === use.declaredBy && isSameMember(other, use);
    if (uses.findIndex(isRepeat) === index) continue;
    const fix = 'A member takes one @Autowired() or one @Value().';
    throw invalidDecorator(`${describeUse(use)} marks a member that is injected already.`, fix);
  }
}

function valueEntry(use: MemberUse<ValueUse>, type: Class): Wired {
  const { text, type: given } = use.options;
  return wire({ kind: 'value', text, type: given ?? declaredTypes(use, type)?.[0] ?? emitted() });

  /** `Object` is also emitted for a field whose type is inferred, where its value says more. */
  function emitted(): TypeSpec | undefined {
    const types = emittedTypes(use.declaredBy, use.member);
    const found = use.member.kind === 'method' ? types.parameters?.[0] : types.type;
    return found === Object ? undefined : found;
  }
}

function autowiredEntries(use: MemberUse<AutowiredUse>, type: Class): unknown[] {
  const given = use.options.dependency;
  const dependency = isThunk(given) ? given() : given;
  if (isKey(dependency)) return [withOptions(dependency, use)];
  if (given !== undefined && !isDependency(dependency)) {
    throw notAKey(dependency, `The result of the function in ${describeUse(use)}`);
  }
  if (Array.isArray(dependency) && use.member.kind !== 'method') {
    const fix = 'For every bean of a type, write all(Key).';
    throw invalidDecorator(`${describeUse(use)} has a list, which only a method takes.`, fix);
  }
  const entries: unknown[] =
    typeof dependency === 'string'
      ? [wire({ kind: 'ref', target: dependency })]
      : dependency === undefined
        ? inferredEntries(use, type)
        : Array.isArray(dependency)
          ? dependency
          : [dependency];
  if (entries.includes(undefined)) throw notAKey(undefined, `An entry of ${describeUse(use)}`);
  return entries.map((entry) => withOptions(entry, use));
}

function inferredEntries(use: MemberUse<AutowiredUse>, type: Class): unknown[] {
  const entries = declaredTypes(use, type)?.map(entryFor) ?? emittedEntries(use, type);
  if (entries && !entries.includes(undefined)) return entries;
  const example = use.member.kind === 'method' ? '@Autowired([A, B])' : '@Autowired(Key)';
  throw invalidDecorator(
    `${describeUse(use)} does not say what to inject.`,
    `Name it, as in ${example}. Only a class can be left to emitDecoratorMetadata, ` +
      'which needs experimentalDecorators and reflect-metadata.',
  );
}

/** What `describeClass` says of a property, or of the parameters of a method with one signature. */
function declaredTypes(
  { member }: MemberUse<unknown>,
  type: Class,
): (TypeSpec | undefined)[] | undefined {
  if (typeof member.name === 'symbol') return undefined;
  const { methods, properties } = classInfo(type);
  if (member.kind !== 'method') {
    return properties.has(member.name) ? [properties.get(member.name)] : undefined;
  }
  const overloads = methods.get(member.name);
  return overloads?.length === 1 ? overloads[0]!.parameters?.map((it) => it.type) : undefined;
}

function entryFor(type: TypeSpec | undefined): unknown {
  if (typeof type === 'function') return namesABean(type as Class) ? type : undefined;
  if (type === undefined || isKey(type)) return type;
  const { kind, element } = collectionOf(type) ?? {};
  if (!isKey(element) || (kind !== 'list' && kind !== 'map')) return undefined;
  return wire({ kind: kind === 'list' ? 'all' : 'mapOf', target: element });
}

function emittedEntries(
  { declaredBy, member }: MemberUse<unknown>,
  type: Class,
): unknown[] | undefined {
  if (member.kind !== 'method') return [entryFor(emittedTypes(declaredBy, member).type)];
  const takesNothing = !member.private && (requiredParameters(type, member) ?? 0) === 0;
  return emittedParameters(declaredBy, member) ?? (takesNothing ? [] : undefined);
}

function withOptions(entry: unknown, use: MemberUse<AutowiredUse>): unknown {
  const { optional, qualifier } = use.options;
  if (!optional && qualifier === undefined) return entry;
  const wired = isKey(entry) ? wire({ kind: 'ref', target: entry }) : entry;
  if (!isWired(wired)) return entry;
  if (wired.kind === 'ref') {
    return wire({
      ...wired,
      optional: optional || wired.optional,
      qualifier: qualifier ?? wired.qualifier,
    });
  }
  if (wired.kind === 'all' || wired.kind === 'mapOf') {
    return wire({ ...wired, qualifier: qualifier ?? wired.qualifier });
  }
  throw invalidDecorator(
    `${describeUse(use)} has options, which do not apply to ${wired.kind}().`,
    'Put them inside it, as in provider(ref(Key, { qualifier })).',
  );
}
