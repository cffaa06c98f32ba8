import { BeanDefinitionStoreError, type BeanDefinition, type BeanFactory } from '@vernal/beans';
import { containerOf, hostOf } from '@vernal/beans/internal';
import type { Class } from '@vernal/core';
import { defaultBeanName, keyName, originalClassOf } from '@vernal/core/internal';
import { beanMethodsOf } from '../annotations/bean-methods.js';
import { registerComponents } from '../annotations/register-components.js';
import { ownStereotype, stereotypesOf } from '../annotations/stereotypes.js';
import type { DefinitionTarget } from '../options.js';
import type { ComponentScan } from './component-scan.js';

const WIRING = ['properties', 'constructorArgs', 'parent', 'scope', 'dependsOn'] as const;

/** What the files ask for that has to wait until all are read, since it imports modules. */
export interface AnnotationConfig {
  isOn: boolean;
  readonly scans: ComponentScan[];
}

export async function applyAnnotationConfig(
  { isOn, scans }: AnnotationConfig,
  target: DefinitionTarget,
  classNames: readonly string[],
): Promise<void> {
  const { beanFactory } = target;
  target.autowireConstructors = isOn;
  if (isOn) await expandConfigurations(beanFactory);
  for (const scan of scans) {
    const found = await scan.find(beanFactory, classNames);
    // As in Spring, a <bean> of a component's name takes the component's place.
    const isDeclared = (name: string): boolean =>
      beanFactory.containsBeanDefinition(name) &&
      beanFactory.getBeanDefinition(name).namesAreText === true;
    const components = found.filter((type) => !isDeclared(componentName(type)));
    withDefaults(beanFactory, scan, () => registerComponents(beanFactory, components));
  }
}

/** Gives the scan's defaults to all that `register` defines, now or once its conditions have passed. */
function withDefaults(factory: BeanFactory, scan: ComponentScan, register: () => void): void {
  const container = containerOf(factory);
  const { admit } = container.settings;
  const earlier = new Set(factory.getBeanDefinitionNames());
  container.configure({
    admit: (held) =>
      admit!({ ...held, register: () => withDefaults(factory, scan, held.register) }),
  });
  try {
    register();
  } finally {
    container.configure({ admit });
  }
  for (const name of factory.getBeanDefinitionNames()) {
    if (!earlier.has(name)) applyDefaults(factory, name, scan.defaultsFor(name));
  }
}

/** As in Spring, they yield to what a component says itself, and do not reach `@Bean` methods. */
function applyDefaults(factory: BeanFactory, name: string, defaults: BeanDefinition): void {
  const own = factory.getBeanDefinition(name);
  if (own.factoryMethod) return;
  const { lazy, autowire, initMethod, enforceInitMethod, destroyMethod, enforceDestroyMethod } =
    defaults;
  const added = Object.entries({
    lazy: lazy || undefined,
    autowire:
      autowire === 'no' || (autowire === 'constructor' && own.inject) ? undefined : autowire,
    autodetectAutowire: own.autowire || own.inject ? undefined : defaults.autodetectAutowire,
    autowireCandidate: defaults.autowireCandidate,
    ...(own.initMethod === undefined && { initMethod, enforceInitMethod }),
    ...(own.destroyMethod === undefined && { destroyMethod, enforceDestroyMethod }),
  }).filter(([field, it]) => it !== undefined && own[field as keyof BeanDefinition] === undefined);
  if (added.length === 0) return;
  factory.updateBeanDefinition(name, (component) => ({
    ...component,
    ...Object.fromEntries(added),
  }));
}

/** A `<bean>` whose class has `@Bean` methods or `imports` brings those beans with it. */
async function expandConfigurations(factory: BeanFactory): Promise<void> {
  await hostOf(containerOf(factory)).loadModuleClasses();
  for (const name of factory.getBeanDefinitionNames()) {
    const declared = factory.getBeanDefinition(name);
    const type = configurationOf(declared, factory);
    if (type) replaceWithComponent(factory, name, declared, type);
  }
}

function replaceWithComponent(
  factory: BeanFactory,
  name: string,
  declared: BeanDefinition,
  type: Class,
): void {
  const ownName = componentName(type);
  factory.removeBeanDefinition(name);
  registerComponents(factory, [type]);
  if (name !== ownName) factory.registerAlias(ownName, name);
  if (factory.containsBeanDefinition(ownName)) {
    factory.updateBeanDefinition(ownName, (component) => ({
      ...component,
      ...declared,
      class: component.class,
      inject: declared.constructorArgs ? undefined : component.inject,
      lazy: declared.lazy || component.lazy,
    }));
  } else if (WIRING.some((field) => declared[field] !== undefined)) {
    const reason = `${keyName(type)} has a profile or conditions, so its <bean> cannot configure it.`;
    const details = { beanName: name, source: declared.source, fix: 'Use <beans profile="...">.' };
    throw new BeanDefinitionStoreError('XML_INVALID', reason, details);
  }
}

function configurationOf(definition: BeanDefinition, factory: BeanFactory): Class | undefined {
  const { class: name, source, abstract, factoryMethod } = definition;
  if (typeof name !== 'string' || !definition.namesAreText || abstract || factoryMethod)
    return undefined;
  const type = factory.classResolver.find(name, source?.url);
  if (typeof type !== 'function') return undefined;
  return beanMethodsOf(type).length > 0 || importsOthers(type) ? type : undefined;
}

function importsOthers(type: Class): boolean {
  return stereotypesOf(type).some(({ options }) => options.imports !== undefined);
}

function componentName(type: Class): string {
  return ownStereotype(type)?.options.name || defaultBeanName(keyName(originalClassOf(type)));
}
