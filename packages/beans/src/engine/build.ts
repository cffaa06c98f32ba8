import { isThenable } from '@vernal/core/internal';
import { PROCESSING, type Activity } from '../model/activity.js';
import type { PropertyValues } from '../model/contracts.js';
import type { Input } from '../registry/injection-points.js';
import type { BeanRecord } from '../registry/record.js';
import type { Creation } from '../runtime/creation.js';
import type { Resumable, Work, Yielded } from '../runtime/task.js';
import { awaitOwn } from '../runtime/user-code.js';
import { dependencyRequest } from './values/dependencies.js';
import { acceptSole, soleDependency } from './values/sole-dependency.js';
import { constantOf, converted, resolveAndConvert } from './values/values.js';

const NO_INPUTS: readonly Input[] = [];

/** One step in the making of a bean: inputs to resolve, and a call that takes their values. */
export abstract class Step {
  constructor(
    /** A hook can have the rest of a phase skipped. */
    readonly phase: 'instantiate' | 'populate' | 'aware' | 'before' | 'init' | 'after',
    readonly activity: Activity,
    readonly inputs: readonly Input[] = NO_INPUTS,
  ) {}

  /** Does the step, and returns whatever work is left of it. */
  abstract run(build: Build, values: unknown[]): Resumable | undefined;
}

/** A step of the engine's own, which has no inputs. */
export function stepOf(phase: Step['phase'], run: Step['run'], activity = PROCESSING): Step {
  return new EngineStep(phase, activity, run);
}

class EngineStep extends Step {
  constructor(
    phase: Step['phase'],
    activity: Activity,
    readonly run: Step['run'],
  ) {
    super(phase, activity);
  }
}

/** A step that calls the application's code, which may return a promise. */
export abstract class CallingStep extends Step {
  run(build: Build, values: unknown[]): Work | undefined {
    return this.resume(build, this.call(build, values));
  }

  /** Goes on from the result of the call. A compiled plan that has made the call itself hands over here. */
  resume(build: Build, result: unknown): Work | undefined {
    if (this.mustAwait(result, build.bean)) return this.#await(build, result);
    this.accept?.(build, result);
    return undefined;
  }

  /** The bean itself is a value, even if it has a `then`. */
  mustAwait(result: unknown, bean: unknown): result is PromiseLike<unknown> {
    return result !== bean && isThenable(result);
  }

  protected abstract call(build: Build, values: unknown[]): unknown;
  protected accept?(build: Build, result: unknown): void;

  *#await(build: Build, thenable: PromiseLike<unknown>): Work<void> {
    const result = yield* awaitOwn(build.creation, thenable);
    this.accept?.(build, result);
  }
}

/**
 * Runs a list of steps with a cursor, at once for as long as nothing has to wait. For a dependency it
 * yields a request, so that the task's stack grows and the call stack does not. It is a class, since
 * at a cold start a few generators for each bean would cost more than all else.
 */
export class Build implements Resumable {
  /** The instance as it was built, and the same or whatever a hook has replaced it by. */
  raw: unknown;
  bean: unknown;
  /** The values to set, once autowiring or a hook has changed the definition's. */
  properties: PropertyValues | undefined = undefined;

  #steps: readonly Step[];
  #cursor = 0;
  /** The step whose inputs are being resolved, and the first `#count` of their values. */
  #step: Step | undefined = undefined;
  #values: unknown[] = NO_VALUES;
  #count = 0;
  /** What is on its way for the next input: the bean of a record, or the finished value. */
  #expected: BeanRecord | 'value' | undefined = undefined;

  constructor(
    readonly creation: Creation,
    steps: readonly Step[],
    instance?: unknown,
  ) {
    this.#steps = steps;
    this.raw = this.bean = instance;
  }

  next(result: unknown): IteratorResult<Yielded> {
    const needed = this.advance(result);
    return needed ? { done: false, value: needed } : { done: true, value: this.bean };
  }

  throw(error: unknown): IteratorResult<Yielded> {
    throw error;
  }

  /** Runs steps until one needs something, and returns that. `result` answers the previous need. */
  protected advance(result: unknown): Yielded | undefined {
    let needed = this.#expected && this.#receive(result);
    while (!needed) {
      if (!this.#step && this.#cursor >= this.#steps.length) break;
      const step = this.#step ?? this.insert(this.#steps[this.#cursor++]!);
      if (this.#count < step.inputs.length) {
        needed = this.#resolve(step.inputs[this.#count]!);
      } else {
        this.#step = undefined;
        this.creation.running(step.activity);
        needed = step.run(this, this.#values);
      }
    }
    return needed;
  }

  // What a step can do

  /** Has a step run next. `values` are those of its first inputs, if they have been resolved. */
  insert(step: Step, values?: unknown[]): Step {
    const { inputs } = step;
    this.#values = values ?? (inputs.length > 0 ? new Array<unknown>(inputs.length) : NO_VALUES);
    this.#count = values?.length ?? 0;
    if (step.phase === 'populate' && inputs.length > 0) this.creation.injecting(inputs);
    return (this.#step = step);
  }

  /** Goes on with other steps, for an instance that now exists. */
  continueWith(instance: unknown, steps: readonly Step[], cursor = 0): void {
    this.raw = this.bean = instance;
    this.#steps = steps;
    this.#cursor = cursor;
  }

  skipRestOf(phase: Step['phase']): void {
    while (this.#steps[this.#cursor]?.phase === phase) this.#cursor++;
  }

  replaceBean(bean: unknown): void {
    this.bean = bean;
  }

  replaceProperties(properties: PropertyValues): void {
    this.properties = properties;
  }

  // Inputs

  #resolve(input: Input): Yielded | undefined {
    const { creation } = this;
    creation.resolving(input);
    const constant = constantOf(creation, input);
    if (constant) return this.#add(constant.value);
    const record = soleDependency(creation.container, input);
    if (!record) return this.#expect('value', resolveAndConvert(creation, input));
    if (record.ready === undefined)
      return this.#expect(record, dependencyRequest(creation, record));
    creation.record.dependOn(record);
    return this.#add(converted(creation, input, record.ready));
  }

  #receive(result: unknown): Yielded | undefined {
    const { creation } = this;
    const expected = this.#expected!;
    this.#expected = undefined;
    if (expected === 'value') return this.#add(result);
    const input = creation.point!;
    const check = acceptSole(creation, input, expected, result);
    if (check) return this.#expect('value', resolveAndConvert(creation, input, check));
    return this.#add(converted(creation, input, result));
  }

  #expect(expected: BeanRecord | 'value', needed: Yielded): Yielded {
    this.#expected = expected;
    return needed;
  }

  #add(value: unknown): undefined {
    this.#values[this.#count++] = value;
  }
}

/** Shared by the steps that have no inputs, and so never written to. */
const NO_VALUES: unknown[] = [];
