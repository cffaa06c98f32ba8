import type { Class } from '../key.js';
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
  /** The class's whole information, and the revision at which that was collected. */
  info: ClassInfo | undefined;
  revision: number;
}

/** Keyed by class or, since a standard member decorator never sees its class, by its metadata. */
const store = new WeakMap<object, Declarations>();
const UNDESCRIBED: ClassDescription = {};
const NO_USES: readonly StoredUse[] = [];
let revision = 0;

/** The declarations to write to. */
export function declarationsFor(owner: object): Declarations {
  revision++;
  return entryFor(owner);
}

function entryFor(owner: object): Declarations {
  let entry = store.get(owner);
  if (!entry)
    store.set(
      owner,
      (entry = { description: UNDESCRIBED, uses: NO_USES, info: undefined, revision: -1 }),
    );
  return entry;
}

export function ownDeclarations(
  type: Class,
): Pick<Declarations, 'description' | 'uses'> | undefined {
  const direct = store.get(type);
  const metadata = Object.hasOwn(type, Symbol.metadata) ? Reflect.get(type, Symbol.metadata) : null;
  const decorated = metadata ? store.get(metadata) : undefined;
  if (!direct || !decorated) return direct ?? decorated;
  return { description: direct.description, uses: decorated.uses.concat(direct.uses) };
}

/** The information that was kept for a class, unless anything has been declared since. */
export function keptInfo(type: Class): ClassInfo | undefined {
  const entry = store.get(type);
  return entry?.revision === revision ? entry.info : undefined;
}

export function keepInfo(type: Class, info: ClassInfo): void {
  const entry = entryFor(type);
  entry.info = info;
  entry.revision = revision;
}

export function isAnythingDeclared(): boolean {
  return revision > 0;
}
