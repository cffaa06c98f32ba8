// A class shows its methods and accessors, but its fields only on an instance. So a name that the
// class does not show is an error if it is close to one that it does, and otherwise a warning.

import type { Class } from '@vernal/core';
import { didYouMean, findProperty, hasMethod, keyName, showNames } from '@vernal/core/internal';
import { autowiredInputs, checkDependencies, unsetProperties } from '../engine/steps/autowire.js';
import { writeOptionsOf } from '../engine/steps/populate.js';
import { destroyArguments } from '../lifetime/destroy-methods.js';
import { PREPARING, PROCESSING } from '../model/activity.js';
import type { ManagedMembers, PropertyValues } from '../model/contracts.js';
import { InvalidPropertyError, type BeansError } from '../model/errors/errors.js';
import { methodNames, noSuchMethod } from '../model/methods.js';
import { memberInjections, propertyInjection, type Input } from '../registry/injection-points.js';
import type { Plan } from '../registry/plan.js';
import { parsePath } from '../wrapper/paths.js';
import { forbidden, isForbidden, writableProperties, writerOf } from '../wrapper/properties.js';
import { NOT_CHECKED } from './dry.js';
import { readInput } from './read-values.js';
import { specimenOf, type Reader } from './reader.js';

/** Reads what is given to the instance: autowired properties, decorated members, then the rest. */
export function readMembers(reader: Reader): void {
  const { site, node } = reader;
  const { plan, builds } = node;
  const specimen = (site.raw = specimenOf(node));
  const values = plan.definition.properties ?? {};
  const autowired = specimen ? readAutowired(reader, specimen, values) : {};
  const members = typeof builds === 'function' ? readDecorated(reader, builds as Class) : undefined;
  reader.attempt(() => checkDependencies(site, specimen, members, { ...values, ...autowired }));
  const { inputs } = propertyInjection(plan, values);
  for (const input of inputs) readInput(reader, input);
  const unseen = inputs.filter(
    (it) => reader.attempt(() => checkPath(plan, it, specimen)) === 'unseen',
  );
  if (unseen.length === 0 || (plan.definition.role ?? 'application') !== 'application') return;
  const names = showNames(unseen.map(({ member }) => String(member)));
  reader.warn(
    NOT_CHECKED,
    `Only an instance of ${keyName(builds!)} can show whether it has ${names}.`,
    'To have its properties checked, declare them with describeClass.',
  );
}

/** Gives the properties that would get a value. */
function readAutowired(reader: Reader, specimen: object, values: PropertyValues): PropertyValues {
  const { plan, builds, steps } = reader.node;
  if (!plan.autowire?.startsWith('by')) return {};
  const inputs = autowiredInputs(plan, builds!, unsetProperties(plan, specimen, values));
  const found = inputs.filter((input) => {
    const known = steps.length;
    readInput(reader, input);
    return (
      steps.length > known || reader.container.settings.resolvables.has(input.autowired as Class)
    );
  });
  return Object.fromEntries(found.map(({ member }) => [member, true]));
}

function readDecorated(reader: Reader, type: Class): ManagedMembers | undefined {
  const { site, container, node } = reader;
  site.running(PROCESSING);
  const members = reader.attempt(() => container.processors.membersOf(type, node.name));
  site.running(PREPARING);
  for (const { inputs } of memberInjections(members))
    for (const input of inputs) readInput(reader, input);
  return members;
}

/** Throws if the property cannot be set, and says if only an instance could tell. */
function checkPath(plan: Plan, input: Input, specimen?: object): 'unseen' | undefined {
  const { member, property } = input;
  const options = { ...writeOptionsOf(plan, input), path: member as string };
  for (const { name, isKey } of parsePath(member as string, options)) {
    if (!isKey && isForbidden(name)) throw forbidden(name, options);
  }
  if (!specimen || property === undefined) return undefined;
  const refusal = writerOf(specimen, property, options);
  if (!(refusal instanceof InvalidPropertyError)) return undefined;
  const isReadOnly = findProperty(specimen, property)?.get !== undefined;
  if (isReadOnly || didYouMean(property, writableProperties(specimen).keys())) throw refusal;
  return 'unseen';
}

/** Reads the init and destroy methods that the definition names. */
export function readCallbacks(reader: Reader): void {
  const { plan } = reader.node;
  const { initMethod, destroyMethod, enforceInitMethod, enforceDestroyMethod } = plan.definition;
  const specimen = reader.site.raw as object | undefined;
  if (!specimen) return;
  const check = (method: string | symbol, option: string): void =>
    requireMethod(reader, specimen, method, () => noSuchMethod(specimen, method, option));
  if (initMethod && enforceInitMethod !== false) check(initMethod, 'initMethod');
  // A prototype is never destroyed, so nothing looks for its destroy method.
  if (!destroyMethod || destroyMethod === '(inferred)' || plan.scope === 'prototype') return;
  if (hasMethod(specimen, destroyMethod)) {
    reader.attempt(() => destroyArguments(specimen, destroyMethod));
  } else if (enforceDestroyMethod !== false) {
    check(destroyMethod, 'destroyMethod');
  }
}

export function requireMethod(
  reader: Reader,
  holder: object,
  method: string | symbol,
  missing: () => BeansError,
): void {
  if (findProperty(holder, method)) return;
  const isMisspelt = didYouMean(String(method), methodNames(holder)) !== undefined;
  reader.fault(
    missing,
    isMisspelt ? undefined : 'It may yet be a field, which only an instance has.',
  );
}
