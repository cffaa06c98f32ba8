import { arityOf, classInfo, keyName } from '@vernal/core/internal';
import { warning } from '../problem.js';
import type { ValidationProblem } from '../types.js';
import type { Specimen } from './specimen.js';

/** Autowiring that has nothing to go by, since JavaScript keeps no types. */
export function untypedAutowiring(bean: Specimen): ValidationProblem[] {
  const lack = whatIsLacking(bean);
  if (!lack) return [];
  const message =
    `autowire: '${bean.definition.autowire}' has no effect on '${bean.name}': ${keyName(bean.type)} ` +
    `declares no ${lack}. Declare them with describeClass, or list the dependencies yourself.`;
  return [warning('UNTYPED_AUTOWIRING', message, bean.name)];
}

function whatIsLacking(bean: Specimen): string | undefined {
  const { autowire, inject, constructorArgs, preferredConstructors, source } = bean.definition;
  const { constructors, properties } = classInfo(bean.type);
  if (autowire === 'constructor') {
    const given = (inject ?? constructorArgs)?.length ?? 0;
    const isLeftOpen = !inject && bean.isConstructed && arityOf(bean.type) > given;
    return isLeftOpen && !constructors && !preferredConstructors ? 'parameters' : undefined;
  }
  if (properties.size > 0) return undefined;
  // A file's default-autowire also reaches the beans that need nothing.
  if (autowire === 'byType') {
    return !source || hasUnsetProperty(bean) ? 'types of properties' : undefined;
  }
  if (autowire !== 'byName' || source || !bean.instance) return undefined;
  return Object.keys(bean.instance).length > 0 || hasUnsetProperty(bean) ? undefined : 'properties';
}

function hasUnsetProperty(bean: Specimen): boolean {
  const given = bean.definition.properties ?? {};
  return [...bean.memberNames()].some(
    (name) => bean.isUnset(name) && !Object.hasOwn(given, name) && !bean.uses(name),
  );
}
