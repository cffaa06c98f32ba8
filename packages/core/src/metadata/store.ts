import type { Class } from '../key.js';
import { prototypeOf } from '../support/objects.js';
import type { AnnotationUse } from './annotations.js';
import type { ClassDescription } from './class-description.js';
import type { ClassInfo } from './class-info.js';

// Without it, TypeScript gives standard decorators no `context.metadata`. This is the symbol that
// esbuild, SWC and Babel fall back to.
(Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata');

/** An annotation's use. A standard decorator never sees its class, so that is filled in when read. */
export interface StoredUse extends AnnotationUse {
  declaredBy: Class | undefined;
}

/** What was declared on one class itself, not on its superclasses. */
export interface Declarations {
  description: ClassDescription;
  uses: readonly StoredUse[];
  /** Where standard decorators have recorded. A function that replaces the class is given it. */
  metadata: object | undefined;
  /** The whole information on `type`, and the revision at which that was collected. */
  info: ClassInfo | undefined;
  type: Class | undefined;
  revision: number;
}

/**
 * Keyed by a class's prototype, which a `Proxy` or a function that replaces the class shares. A
 * standard member decorator never sees its class, so its key is the class's metadata.
 */
const store = new WeakMap<object, Declarations>();
const UNDESCRIBED: ClassDescription = {};
const NO_USES: readonly StoredUse[] = [];
let revision = 0;
/** Many readers ask about one class in a row. */
let latest: Declarations | undefined;

/** The declarations to write to. */
export function declarationsFor(owner: object): Declarations {
  revision++;
  return entryFor(owner);
}

function keyOf(owner: object): object {
  return (typeof owner === 'function' && (prototypeOf(owner) as object | undefined)) || owner;
}

function entryFor(owner: object): Declarations {
  const key = keyOf(owner);
  let entry = store.get(key);
  if (entry) return entry;
  entry = {
    description: UNDESCRIBED,
    uses: NO_USES,
    metadata: undefined,
    info: undefined,
    type: undefined,
    revision: -1,
  };
  store.set(key, entry);
  return entry;
}

export function ownDeclarations(
  type: Class,
): Pick<Declarations, 'description' | 'uses'> | undefined {
  const direct = store.get(keyOf(type));
  const metadata = metadataOf(type) ?? direct?.metadata;
  const decorated = metadata ? store.get(metadata) : undefined;
  if (!direct || !decorated) return direct ?? decorated;
  return { description: direct.description, uses: decorated.uses.concat(direct.uses) };
}

/** Whether `describeClass` was given this very class. */
export function isDescribed(type: Class): boolean {
  return (store.get(keyOf(type))?.description ?? UNDESCRIBED) !== UNDESCRIBED;
}

function metadataOf(type: Class): object | undefined {
  return Object.hasOwn(type, Symbol.metadata) ? Reflect.get(type, Symbol.metadata) : undefined;
}

/** The information that was kept for a class, unless anything has been declared since. */
export function keptInfo(type: Class): ClassInfo | undefined {
  const entry = latest?.type === type ? latest : store.get(keyOf(type));
  return entry?.revision === revision && entry.type === type ? (latest = entry).info : undefined;
}

export function keepInfo(type: Class, info: ClassInfo): void {
  const entry = (latest = entryFor(type));
  entry.metadata ??= metadataOf(type);
  entry.info = info;
  entry.type = type;
  entry.revision = revision;
}

export function isAnythingDeclared(): boolean {
  return revision > 0;
}
