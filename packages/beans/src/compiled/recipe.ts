import type { CreateBean } from '../engine/create-bean.js';
import type { Recipe } from '../engine/lookup/fetch.js';
import { stepsFor } from '../engine/steps/examine.js';
import { Initializer } from '../engine/steps/initialize.js';
import { isManaged } from '../lifetime/scopes/request-scope.js';
import { BeansError } from '../model/errors/errors.js';
import type { Plan, Treatment } from '../registry/plan.js';
import type { BeanRecord } from '../registry/record.js';
import { isTypeName } from '../registry/search/classes.js';
import { endStep, Observation, startStep } from '../runtime/observers.js';
import { Handover } from '../runtime/task.js';
import { toClosure } from './closures.js';
import { toGeneratedCode } from './generate.js';
import { fixedPopulation, NOT_COMPILABLE } from './guards.js';
import { Program } from './program.js';
import { inCustomScope, inManagedScope } from './scopes.js';
import { sourceFor } from './sources.js';

/** Compiled plans call each other on the call stack. Deeper graphs are interpreted. */
const MAX_DEPTH = 64;

/** The record's recipe. The first instance is always interpreted, which fills in the plan. */
export function recipeFor(record: BeanRecord, depth = 0): Recipe {
  const { recipe } = record.extras;
  const revision = record.container.lookupRevision;
  return recipe?.revision === revision ? recipe : prepareRecipe(record, revision, depth);
}

function prepareRecipe(record: BeanRecord, revision: number, depth: number): Recipe {
  const general = { revision, height: 0 };
  const { plan } = record;
  if (!plan || !(plan.definition.supplied || (record.wasMade && plan.call))) return general;
  const extras = record.ownExtras;
  extras.recipe = general;
  try {
    if (depth < MAX_DEPTH) extras.recipe = compile(plan, revision, depth);
  } catch (error) {
    // A search that fails now is for the engine to report, with its path.
    if (error !== NOT_COMPILABLE && !(error instanceof BeansError)) throw error;
  }
  return extras.recipe;
}

function compile(plan: Plan, revision: number, depth: number): Recipe {
  const { record } = plan;
  const scope = record.container.settings.scopes.get(plan.scope);
  const managed = scope && isManaged(scope) ? scope : undefined;
  if (!scope && plan.scope !== 'prototype') throw NOT_COMPILABLE;
  if (managed && plan.definition.supplied)
    return { revision, height: 1, supply: inManagedScope(managed, record) };

  let height = 1;
  const link = (dependency: BeanRecord): (() => unknown) => {
    const recipe = recipeFor(dependency, depth + 1);
    height = Math.max(height, recipe.height + 1);
    if (!recipe.supply || height > MAX_DEPTH) throw NOT_COMPILABLE;
    return recipe.supply;
  };
  const treatment = usualTreatment(plan);
  const steps = stepsFor(treatment);
  const injections = fixedPopulation(plan, steps);
  const initializers = steps.filter((step) => step instanceof Initializer);

  const program = new Program(treatment, plan.call!, injections, initializers, (input) =>
    sourceFor(plan, input, link),
  );
  const create = observed(record, toGeneratedCode(program) ?? toClosure(program));
  if (!scope) return { revision, height, supply: create };
  const supply = isManaged(scope)
    ? inManagedScope(scope, record, create)
    : inCustomScope(scope, treatment, create);
  return { revision, height, supply };
}

/** What the processors do with the plan's instances, provided that all else about it is fixed. */
function usualTreatment(plan: Plan): Treatment {
  const { record, definition, treatment: last } = plan;
  const { container } = record;
  const hasWaitingDependsOn = definition.dependsOn?.some((name) => {
    const other = typeof name === 'string' ? container.find(name)?.record : undefined;
    return other?.ready === undefined || other.needs(record);
  });
  const isUnsettled =
    plan.mustBeInterpreted ||
    plan.mayShortCircuit ||
    !plan.hasRunDefinitionHooks ||
    !record.wasRequested;
  if (!last || isUnsettled || hasWaitingDependsOn) throw NOT_COMPILABLE;
  const treatment = plan.treatmentOf(last.type, last.callbacks);
  const hasTypeNames = plan.call!.inputs.some(({ type }) => isTypeName(type));
  if (hasTypeNames || container.conversion.registrars.length > 0) {
    throw NOT_COMPILABLE;
  }
  return treatment;
}

/** Reports each instance to the `ApplicationStartup`, if there is one. */
function observed({ container, name }: BeanRecord, create: () => unknown): () => unknown {
  const { startup } = container.settings;
  if (!startup) return create;
  return () => {
    const step = startStep(startup, name);
    let bean: unknown;
    try {
      bean = create();
    } catch (thrown) {
      // Whatever goes wrong, the plan hands over, and its creation ends the step.
      if (thrown instanceof Handover)
        (thrown.work as CreateBean).creation.observe(new Observation(false, step));
      throw thrown;
    }
    endStep(step);
    return bean;
  };
}
