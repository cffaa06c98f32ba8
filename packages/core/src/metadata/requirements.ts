import { VernalError } from '../errors.js';
import type { Key } from '../key.js';
import { isClassSyntax, isPlainObject } from '../support/objects.js';
import { requireKnownOptions } from '../support/options.js';

/** What an annotation needs in order to act. A context refuses a bean that uses it in vain. */
export interface AnnotationRequirements<Options = unknown> {
  /** Gives the key of the bean that acts on a use with these options. The context must have one. */
  readonly handledBy?: (options: Options) => Key;
  /** Tells a user who lacks that bean what to do, as in `'Call enableAuditing(context).'`. */
  readonly hint?: string;
  /** Whether advice acts on the annotation. It must then mark a method that a proxy advises. */
  readonly advised?: boolean;
}

interface Named {
  readonly annotationName: string;
}

const TYPES = { handledBy: 'function', hint: 'string', advised: 'boolean' };
const declared = /* @__PURE__ */ new WeakMap<object, AnnotationRequirements>();
let isAnyInUse = false;

export function setRequirements(
  annotation: Named,
  requirements: AnnotationRequirements<never>,
): void {
  const subject = `createAnnotation('${annotation.annotationName}')`;
  const refuse = (reason: string): never => {
    throw new VernalError('INVALID_ARGUMENT', `${subject}: ${reason}`);
  };
  if (!isPlainObject(requirements)) refuse('the second argument must be an object.');
  requireKnownOptions(subject, requirements, Object.keys(TYPES));
  for (const [name, type] of Object.entries(TYPES)) {
    const given: unknown = Reflect.get(requirements, name);
    if (given !== undefined && typeof given !== type) refuse(`'${name}' must be a ${type}.`);
  }
  const { handledBy, advised } = requirements;
  if (isClassSyntax(handledBy)) refuse("write 'handledBy' as () => Key.");
  if (handledBy || advised)
    declared.set(annotation, { ...(requirements as AnnotationRequirements) });
}

export function requirementsOf(annotation: object): AnnotationRequirements | undefined {
  return declared.get(annotation);
}

export function noteUse(annotation: object): void {
  isAnyInUse ||= declared.has(annotation);
}

/** Until some class uses an annotation that has requirements, no context checks anything. */
export function isAnyRequirementInUse(): boolean {
  return isAnyInUse;
}
