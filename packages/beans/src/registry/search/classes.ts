import type { Key, TypeSpec } from '@vernal/core';
import {
  isKey,
  isModuleClassName,
  isNumberType,
  isPromise,
  showThrown,
} from '@vernal/core/internal';
import type { Container } from '../../container.js';
import type { SourceLocation } from '../../model/bean-definition.js';
import { CannotLoadBeanClassError } from '../../model/errors/errors.js';
import { mayNameClasses, visitWiring } from '../../model/visit.js';
import { Task, type Work } from '../../runtime/task.js';
import type { Plan } from '../plan.js';
import { evaluateText } from '../text.js';

/** The class that a plan builds or calls, if its definition names one. */
export function* resolveClass(plan: Plan): Work<Key | undefined> {
  const { record, definition } = plan;
  const written = definition.class;
  if (knownClass(plan) || typeof written !== 'string') return plan.class;
  const name = yield* evaluateText(record.container, written, plan);
  if (isKey(name)) return name;
  const details = { beanName: record.name, source: definition.source };
  if (typeof name !== 'string') {
    const reason = `The class of '${record.name}', ${written}, gives neither a class nor a name.`;
    throw new CannotLoadBeanClassError('INVALID_CLASS_EXPRESSION', reason, details);
  }
  try {
    const type = yield* loadClass(record.container, name, definition.source);
    if (name === written) plan.keepClass(type);
    return type;
  } catch (cause) {
    const reason = `Cannot load the class of '${record.name}'. ${showThrown(cause)}`;
    throw new CannotLoadBeanClassError('CLASS_NOT_FOUND', reason, { ...details, cause });
  }
}

/** The plan's class, if it can be had with nothing evaluated or imported. */
export function knownClass(plan: Plan): Key | undefined {
  const { class: name, source } = plan.definition;
  if (plan.class !== undefined || typeof name !== 'string') return plan.class;
  return plan.keepClass(plan.record.container.classResolver.find(name, baseOf(source)));
}

function* loadClass(container: Container, name: string, source?: SourceLocation): Work<Key> {
  const id = `${baseOf(source)} ${name}`;
  // Importing is async, so a sync caller is better served by the earlier failure than by a retry.
  if (container.importFailures.has(id)) throw container.importFailures.get(id);
  const type = container.classResolver.resolve(name, baseOf(source));
  if (!isPromise(type)) return type;
  try {
    return (yield type) as Key;
  } catch (error) {
    container.importFailures.set(id, error);
    throw error;
  }
}

/** A type as a definition wrote it: a spec, or a class's name. */
export function* resolveType(
  container: Container,
  type: TypeSpec | string,
  source: SourceLocation | undefined,
): Work<TypeSpec> {
  if (!isTypeName(type)) return type as TypeSpec;
  const simple = { string: String, number: Number, boolean: Boolean, bigint: BigInt };
  if (Object.hasOwn(simple, type as string)) return simple[type as keyof typeof simple];
  try {
    return yield* loadClass(container, type as string, source);
  } catch (cause) {
    throw new CannotLoadBeanClassError('CLASS_NOT_FOUND', showThrown(cause), { source, cause });
  }
}

export function isTypeName(type: unknown): boolean {
  return typeof type === 'string' && !isNumberType(type) && type !== 'class' && type !== 'void';
}

/**
 * Imports every class that a definition names by module path, so that synchronous lookups need
 * not. A failure is left for the bean that it concerns to report.
 */
export async function loadModuleClasses(container: Container): Promise<void> {
  if (!container.registry.hasClassNames) return;
  const imports: Promise<unknown>[] = [];
  for (const record of container.registry.beans()) {
    const { definition } = record;
    if (!definition || !mayNameClasses(definition)) continue;
    const load = ({ class: written, source }: typeof definition): void => {
      const name = typeof written === 'string' ? moduleName(container, written) : undefined;
      if (name === undefined) return;
      if (container.classResolver.find(name, baseOf(source))) return;
      imports.push(new Task(container, loadClass(container, name, source)).settled);
    };
    load(definition);
    // A function for `inject` may name a class whose module is still loading.
    const inject = Array.isArray(definition.inject) ? definition.inject : undefined;
    visitWiring(
      { ...definition, inject },
      (wired) => wired.kind === 'inner' && load(wired.definition),
    );
  }
  if (imports.length === 0) return;
  await Promise.all(imports);
  container.definitionsChanged();
}

/** The class name with its placeholders resolved, if that makes it a module path. */
function moduleName(container: Container, written: string): string | undefined {
  if (written.includes('#{')) return undefined;
  try {
    const name = container.resolveEmbeddedValue(written);
    return name !== null && isModuleClassName(name) && !name.includes('{') ? name : undefined;
  } catch {
    return undefined;
  }
}

function baseOf(source: SourceLocation | undefined): string | undefined {
  return source?.url ?? source?.file;
}
