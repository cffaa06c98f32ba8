import type { Class } from '../key.js';
import type { AnnotationUse } from './annotations.js';
import type { ClassDescription } from './class-description.js';

// Without it, TypeScript gives standard decorators no `context.metadata`. This is the symbol that
// esbuild, SWC and Babel fall back to.
(Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata');

/** What was declared on one class itself, not on its superclasses. */
export interface Declarations {
  description: ClassDescription;
  readonly uses: AnnotationUse[];
}

/** Keyed by class or, since a standard member decorator never sees its class, by its metadata. */
const store = new WeakMap<object, Declarations>();
const UNDESCRIBED: ClassDescription = {};
let revision = 0;

/** The declarations to write to. */
export function declarationsFor(owner: object): Declarations {
  revision++;
  let declarations = store.get(owner);
  if (!declarations) store.set(owner, (declarations = { description: UNDESCRIBED, uses: [] }));
  return declarations;
}

export function ownDeclarations(type: Class): Declarations | undefined {
  const direct = store.get(type);
  const metadata = Object.hasOwn(type, Symbol.metadata) ? type[Symbol.metadata] : null;
  const decorated = metadata ? store.get(metadata) : undefined;
  if (!direct || !decorated) return direct ?? decorated;
  return { description: direct.description, uses: [...decorated.uses, ...direct.uses] };
}

/** Grows with every declaration, so that a cache can tell when it is stale. */
export function metadataRevision(): number {
  return revision;
}
