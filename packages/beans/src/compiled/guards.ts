// Hooks and autowiring decide on a bean's properties when they see the instance. A compiled plan
// supposes that they decide as they did for the latest one, and hands over if they do not.

import { CallingStep, Step, type Build } from '../engine/build.js';
import { Autowire, hasFields } from '../engine/steps/autowire.js';
import {
  AfterInstantiationHook,
  hasEntries,
  Inject,
  InjectChangedProperties,
  PropertiesHook,
  setProperties,
} from '../engine/steps/populate.js';
import type { ConvertingRequester } from '../engine/values/convert.js';
import { PROCESSING } from '../model/activity.js';
import type { PropertyValues } from '../model/contracts.js';
import { ref } from '../model/descriptors.js';
import { propertyInjection, type Injection, type Input } from '../registry/injection-points.js';
import type { Plan } from '../registry/plan.js';
import type { Work } from '../runtime/task.js';
import { Deviation } from './handover.js';

/** Thrown while compiling, if the plan has to be interpreted. */
export const NOT_COMPILABLE = Symbol();

/** Stands for the step at `index` of the general list, to which it returns if its check fails. */
export class Guard extends Step {
  constructor(
    readonly general: readonly Step[],
    readonly index: number,
    /** Throws a `Deviation` with the hook's result and the properties as they then are. */
    readonly check: (raw: unknown) => void,
  ) {
    super('populate', PROCESSING);
  }

  run(build: Build): undefined {
    build.continueWith(build.raw, this.general, this.index);
  }

  resume(build: Build, outcome: unknown): Work | undefined {
    const step = this.general[this.index];
    if (!(step instanceof CallingStep)) return this.run(build);
    const [result, properties] = outcome as [unknown, PropertyValues | undefined];
    if (properties) build.replaceProperties(properties);
    build.continueWith(build.raw, this.general, this.index + 1);
    return step.resume(build, result);
  }
}

/** The population steps of a list, with all that is decided for each instance turned into guards. */
export function fixedPopulation(plan: Plan, steps: readonly Step[]): (Guard | Inject)[] {
  const { name } = plan.record;
  let { properties = {} } = plan.definition;
  let autowired: readonly Input[] | undefined;
  return steps.flatMap((step, index): Guard | Inject | [] => {
    const guard = (check: Guard['check']): Guard => new Guard(steps, index, check);
    if (step instanceof AfterInstantiationHook) {
      return guard((raw) => {
        const result = step.processor.postProcessAfterInstantiation!(raw, name);
        if (result === false || step.mustAwait(result, raw)) throw new Deviation([result]);
      });
    }
    if (step instanceof Autowire) {
      const { latest } = step;
      if (!latest) throw NOT_COMPILABLE;
      autowired = latest.search.inputs;
      return guard((raw) => {
        if (!hasFields(raw as object, latest.fields)) throw new Deviation(undefined);
      });
    }
    if (step instanceof InjectChangedProperties) {
      if ((plan.definition.dependencyCheck ?? 'none') !== 'none') throw NOT_COMPILABLE;
      const configured = propertyInjection(plan, properties);
      if (autowired?.length)
        return new InjectAutowired(plan, configured, autowired, step.isTracked);
      return configured.inputs.length > 0 ? new Inject(configured, step.isTracked) : [];
    }
    if (step.phase !== 'populate') return [];
    // The autowired beans would have to be kept from one step to a later one.
    if (autowired?.length) throw NOT_COMPILABLE;
    if (step instanceof Inject) return step;
    if (!(step instanceof PropertiesHook)) throw NOT_COMPILABLE;
    if (!step.latest) throw NOT_COMPILABLE;
    const given = properties;
    const { inputs } = propertyInjection(plan, (properties = { ...step.latest }));
    return guard((raw) => {
      const copy = { ...given };
      const result = step.processor.postProcessProperties!(copy, raw, name);
      const isUsual =
        result !== null && !step.mustAwait(result, raw) && hasEntries(result ?? copy, inputs);
      if (!isUsual) throw new Deviation([result, copy]);
    });
  });
}

/** As in the general list, the autowired beans are resolved first and set last. */
class InjectAutowired extends Inject {
  readonly #properties: readonly Input[];
  readonly #places: readonly number[];

  constructor(plan: Plan, configured: Injection, autowired: readonly Input[], isTracked: boolean) {
    const inputs = [...autowired, ...configured.inputs];
    super({ ...configured, inputs }, isTracked);
    const found = Object.fromEntries(autowired.map(({ member }) => [member, ref(String(member))]));
    this.#properties = [...configured.inputs, ...propertyInjection(plan, found).inputs];
    this.#places = this.#properties.map(({ member }) =>
      inputs.findIndex((it) => it.member === member),
    );
  }

  override apply(site: ConvertingRequester, values: unknown[]): void {
    setProperties(
      site,
      this.#properties,
      this.#places.map((at) => values[at]),
    );
  }
}
