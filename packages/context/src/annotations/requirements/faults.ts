// Why an annotation that has requirements would do nothing on a bean.
import {
  BeansError,
  PostConstruct,
  PreDestroy,
  type BeanDefinition,
  type BeanFactory,
} from '@vernal/beans';
import { asAopProxy, keyOfKind, notAKey, offeredAop } from '@vernal/beans/internal';
import type { Class, FoundAnnotation, Key } from '@vernal/core';
import {
  classInfo,
  classOf,
  describeUse,
  findProperty,
  isKey,
  keyName,
  obstacleToAdvice,
  requirementsOf,
} from '@vernal/core/internal';

/** A bean, and a class that it is or will be an instance of. */
export interface Subject {
  readonly name: string;
  readonly type: Class;
  readonly definition: BeanDefinition | undefined;
}

/** The uses on a class of the annotations that have requirements. */
export function checkedUses(type: Class): FoundAnnotation[] {
  return classInfo(type).annotations.filter(({ annotation }) => requirementsOf(annotation));
}

/** Those of them that advice has to act on. */
export function advisedUses(type: Class): FoundAnnotation[] {
  return checkedUses(type).filter(({ annotation }) => requirementsOf(annotation)!.advised);
}

/** What the class alone shows: each missing handler, and each annotation in a wrong place. */
export function classFaults(factory: BeanFactory, subject: Subject): BeansError[] {
  const firstUses = new Map<unknown, FoundAnnotation>();
  for (const use of checkedUses(subject.type)) {
    const { handledBy } = requirementsOf(use.annotation)!;
    if (!handledBy) continue;
    const key = handledBy(use.options);
    if (!firstUses.has(key)) firstUses.set(key, use);
  }
  return [
    ...[...firstUses].flatMap(([key, use]) => missingHandler(factory, key, use, subject) ?? []),
    ...advisedUses(subject.type).flatMap((use) => misplacement(use, subject) ?? []),
  ];
}

function missingHandler(
  factory: BeanFactory,
  key: unknown,
  use: FoundAnnotation,
  subject: Subject,
): BeansError | undefined {
  const { hint, advised } = requirementsOf(use.annotation)!;
  if (!isKey(key)) return notAKey(key, `The 'handledBy' of ${describeUse(use)}`);
  if (namesOf(factory, key).length > 0) return undefined;
  const isInherited = factory.containsBean(key);
  if (isInherited && (advised || isAdviceOfAncestor(factory, key))) return undefined;
  const where = isInherited ? ". A parent's does not process this context's beans" : '';
  const reason = `the context has no ${keyName(key)} bean${where}`;
  const fix = hint ?? `Register ${keyName(key)} in this context.`;
  return fault('ANNOTATION_NOT_HANDLED', use, subject, reason, fix);
}

/** Aspects and advisors, unlike post-processors, also act on the beans of child contexts. */
function isAdviceOfAncestor({ parentBeanFactory: parent }: BeanFactory, key: Key): boolean {
  if (!parent) return false;
  const isAdvice = (name: string): boolean => {
    const type = parent.getType(name, { allowFactoryBeanInit: false });
    const isAspect = typeof type === 'function' && offeredAop()?.isAspect(type);
    return isAspect || parent.isTypeMatch(name, keyOfKind('advisor'));
  };
  return namesOf(parent, key).some(isAdvice) || isAdviceOfAncestor(parent, key);
}

function namesOf(factory: BeanFactory, key: Key): string[] {
  return factory.getBeanNamesForType(key, { allowEagerInit: false });
}

function misplacement(use: FoundAnnotation, subject: Subject): BeansError | undefined {
  const obstacle =
    use.member &&
    obstacleToAdvice(use.member, subject.type, {
      initMethod: subject.definition?.initMethod,
      destroyMethod: subject.definition?.destroyMethod,
      initAnnotation: PostConstruct,
      destroyAnnotation: PreDestroy,
    });
  return obstacle && notAdvised(use, subject, `it marks ${obstacle.place}`, obstacle.fix);
}

/** The uses that none of these advised methods serves. One on a class needs any method. */
export function unservedUses(type: Class, advised: readonly string[]): FoundAnnotation[] {
  return advisedUses(type).filter(({ member }) =>
    member ? !advised.includes(String(member.name)) : advised.length === 0,
  );
}

/** The uses that get no advice on a finished bean. */
export function unadvisedUses(bean: unknown, type: Class): FoundAnnotation[] {
  if (advisedUses(type).length === 0) return [];
  const advised: string[] = [];
  let target = bean;
  for (let proxy = asAopProxy(bean); proxy; proxy = asAopProxy((target = proxy.target))) {
    advised.push(...proxy.listAdvice().map(({ method }) => method));
  }
  // Only its value tells a method that a decorator binds from a getter that a decorator wraps.
  const isGetter = (name: string): boolean =>
    target !== undefined &&
    findProperty(target as object, name)?.get !== undefined &&
    advisedUses(type).some(({ member }) => member?.name === name && member.kind !== 'method') &&
    typeof Reflect.get(target as object, name) !== 'function';
  return unservedUses(
    type,
    advised.filter((name) => !isGetter(name)),
  );
}

/** The class of the object behind any proxies. */
export function targetClassOf(bean: unknown): Class | undefined {
  const proxy = asAopProxy(bean);
  if (!proxy) return classOf(bean);
  return proxy.target ? targetClassOf(proxy.target) : proxy.targetClass;
}

export function noAdvice(use: FoundAnnotation, subject: Subject): BeansError {
  const fix = 'It must mark a method that a pointcut matches, on a bean that may be proxied.';
  const { hint, handledBy } = requirementsOf(use.annotation)!;
  return notAdvised(use, subject, 'no advice applies there', (!handledBy && hint) || fix);
}

export function madeTooEarly(use: FoundAnnotation, subject: Subject): BeansError {
  const reason = 'the bean is made before the advice is in place';
  const fix = 'A post-processor or an advisor that needs it must use lazy() or provider().';
  return notAdvised(use, subject, reason, fix);
}

export function notAdvised(
  use: FoundAnnotation,
  subject: Subject,
  reason: string,
  fix: string,
): BeansError {
  return fault('ANNOTATION_NOT_ADVISED', use, subject, reason, fix);
}

function fault(
  code: string,
  use: FoundAnnotation,
  { name, definition }: Subject,
  reason: string,
  fix: string,
): BeansError {
  const message = `${describeUse(use)} would do nothing for '${name}': ${reason}.`;
  return new BeansError(code, message, { beanName: name, source: definition?.source, fix });
}
