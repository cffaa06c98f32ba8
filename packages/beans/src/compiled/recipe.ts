import { obtain } from '../engine/obtain.js';
import { isDynamic } from '../engine/steps/populate.js';
import { isManaged, type ManagedScope, type OpenScope } from '../lifetime/scopes/request-scope.js';
import { BeansError } from '../model/errors/errors.js';
import type { Plan, Treatment } from '../registry/plan.js';
import type { BeanRecord } from '../registry/record.js';
import { isTypeName } from '../registry/search/classes.js';
import { ambient } from '../runtime/ambient.js';
import { Creation } from '../runtime/creation.js';
import type { Task, Work } from '../runtime/task.js';
import { toClosure } from './closures.js';
import { toGeneratedCode } from './generate.js';
import { Handover } from './handover.js';
import { Program } from './program.js';
import { sourceFor } from './sources.js';

/** A prototype's or request bean's plan, compiled. It holds until anything in the factory changes. */
export interface Recipe {
  readonly revision: number;
  /** How many compiled plans deep it calls. */
  readonly height: number;
  /** Gives the bean. It is absent if only the general pipeline can. */
  readonly supply?: () => unknown;
}

/** Compiled plans call each other on the call stack. Deeper graphs are left to the pipeline. */
const HIGHEST = 64;

const NOT_COMPILABLE = Symbol();

/** The record's recipe. The first instance is always made by the pipeline, which fills in the plan. */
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
    if (depth < HIGHEST) extras.recipe = compile(plan, revision, depth);
  } catch (error) {
    // A search that fails now is for the pipeline to report, with its path.
    if (error !== NOT_COMPILABLE && !(error instanceof BeansError)) throw error;
  }
  return extras.recipe;
}

/** The bean or, if the general pipeline has had to take over, the task in which `finish` runs it. */
export function runRecipe<Target>(
  supply: () => unknown,
  scope: OpenScope | undefined,
  record: BeanRecord,
  target: Target,
  finish: (work: Work, record: BeanRecord, target: Target) => Task,
): unknown {
  ambient.scope = scope;
  try {
    const bean = supply();
    ambient.scope = undefined;
    return bean;
  } catch (thrown) {
    ambient.scope = ambient.frame = undefined;
    if (thrown instanceof Handover) return finish(thrown.work, record, target);
    throw thrown;
  }
}

function compile(plan: Plan, revision: number, depth: number): Recipe {
  const { record } = plan;
  const scope = record.container.scopes.get(plan.scope);
  const managed = scope && isManaged(scope) ? scope : undefined;
  if (!managed && plan.scope !== 'prototype') throw NOT_COMPILABLE;
  if (managed && plan.definition.supplied)
    return { revision, height: 1, supply: inScope(managed, record) };

  let height = 1;
  const link = (dependency: BeanRecord): (() => unknown) => {
    const recipe = recipeFor(dependency, depth + 1);
    height = Math.max(height, recipe.height + 1);
    if (!recipe.supply || height > HIGHEST) throw NOT_COMPILABLE;
    return recipe.supply;
  };
  const program = new Program(plan, usualTreatment(plan), (input) => sourceFor(plan, input, link));
  const create = toGeneratedCode(program) ?? toClosure(program);
  return { revision, height, supply: managed ? inScope(managed, record, create) : create };
}

/** What the processors do with the plan's instances, provided that all else about it is fixed. */
function usualTreatment(plan: Plan): Treatment {
  const { record, definition, treatment: last } = plan;
  const { container } = record;
  const isWatched = container.startup ?? container.logger.debug;
  const hasWaitingDependsOn = definition.dependsOn?.some((name) => {
    const other = typeof name === 'string' ? container.find(name)?.record : undefined;
    return other?.ready === undefined || other.needs(record);
  });
  const isUnsettled =
    plan.isIrregular || plan.mayShortCircuit || !plan.isAnnounced || !record.wasRequested;
  if (!last || isWatched || isUnsettled || hasWaitingDependsOn) throw NOT_COMPILABLE;
  const treatment = plan.treatmentOf(last.type, last.callbacks);
  const hasTypeNames = plan.call!.inputs.some(({ type }) => isTypeName(type));
  if (
    isDynamic(plan, treatment.processors) ||
    hasTypeNames ||
    container.conversion.registrars.length > 0
  ) {
    throw NOT_COMPILABLE;
  }
  return treatment;
}

/** Gives the scope's instance, making it with `create` if there is none. */
function inScope(kind: ManagedScope, record: BeanRecord, create?: () => unknown): () => unknown {
  const { container } = record;
  return () => {
    const outer = ambient.scope;
    const scope = outer?.kind === kind ? outer : kind.find(container, outer);
    const stored = scope?.beans.get(record);
    if (stored !== undefined && stored !== null && !(stored instanceof Creation)) return stored;
    if (stored !== undefined || !create || !scope?.isOpen) {
      throw new Handover(obtain(record, { scope: outer, unproxied: true }));
    }
    ambient.scope = scope;
    const bean = create();
    ambient.scope = outer;
    scope.beans.set(record, bean);
    return bean;
  };
}
