import type { Class, FoundAnnotation } from '@vernal/core';
import { classInfo, isPromise } from '@vernal/core/internal';
import { CONSTRUCTOR, type Activity } from '../../model/activity.js';
import { callbacksOfClass } from '../../model/callbacks.js';
import { BeanCreationError, refusePromise } from '../../model/errors/errors.js';
import type { Input } from '../../registry/injection-points.js';
import type { Plan } from '../../registry/plan.js';
import { callInside } from '../../runtime/call-context.js';
import type { Creation } from '../../runtime/creation.js';
import type { Site } from '../../runtime/site.js';
import { CallingStep, type Build } from '../build.js';
import { examine } from './examine.js';

/** The call of a constructor, a factory or a factory method. The instance decides which steps follow. */
export class Call extends CallingStep {
  constructor(
    activity: Activity,
    inputs: readonly Input[],
    /** The class, the factory, or the owner of a static method. With none, the first input is the receiver. */
    readonly callee: Class | ((...args: never[]) => unknown) | undefined,
    readonly method?: string | symbol,
  ) {
    super('instantiate', activity, inputs);
  }

  get isConstructor(): boolean {
    return this.activity === CONSTRUCTOR;
  }

  /** The result becomes the bean, so a mere thenable is a value. */
  override mustAwait(result: unknown): result is Promise<unknown> {
    return !this.isConstructor && isPromise(result);
  }

  protected call({ creation }: Build, values: unknown[]): unknown {
    const { callee, method } = this;
    creation.throwIfAbandoned();
    if (this.isConstructor) return construct(creation, callee as Class, values);
    if (method === undefined) return callInside(creation, callee as never, undefined, values);
    const [receiver, ...args] = callee ? [callee, ...values] : values;
    const name = callee ? undefined : creation.plan.factoryBeanName();
    if (creation.container.registry.get(name!)?.isInCreation) {
      const fix = `'${name}' is itself unfinished, through a cycle. Could the method be static?`;
      creation.running({ ...this.activity, fix });
    }
    return callInside(creation, Reflect.get(receiver as object, method), receiver, args);
  }

  protected override accept(build: Build, raw: unknown): void {
    if (raw === undefined) throw gaveUndefined(build.creation);
    build.creation.setOpen(!this.isConstructor);
    examine(build, raw);
  }
}

/** A constructor may begin work that a later step awaits. That work is inside the creation too. */
function construct(creation: Creation, type: Class, args: unknown[]): unknown {
  const build = constructorOf(creation.plan);
  return !creation.skipsTracking && mayAwait(creation, type)
    ? callInside(creation, build, undefined, [type, args])
    : build(type, args);
}

/** `new`, or the application's `InstantiationStrategy`. */
export function constructorOf({ record }: Plan): (type: Class, args: unknown[]) => unknown {
  const strategy = record.container.settings.instantiationStrategy;
  if (!strategy) return Reflect.construct;
  return (type, args) => {
    const raw: unknown = strategy.instantiate(type as never, args, record.name);
    if (raw === undefined) {
      const reason = `Could not create '${record.name}': the instantiation strategy returned undefined.`;
      throw new BeanCreationError('UNDEFINED_BEAN', reason, { fix: 'Return the instance.' });
    }
    return raw instanceof type ? raw : refusePromise(raw, 'An instantiation strategy');
  };
}

/** No processor is asked, since a processor may learn of a class only when that is first constructed. */
function mayAwait({ container, record, plan }: Creation, type: Class): boolean {
  const callbacks = record.callbacksOf(type) ?? callbacksOfClass(type);
  if (callbacks !== 0 || container.processors.mayAwait || plan.definition.initMethod) return true;
  return classInfo(type).annotations.some(isOnMethod);
}

function isOnMethod({ member }: FoundAnnotation): boolean {
  return member?.kind === 'method';
}

export function gaveUndefined({ record, activity }: Site): BeanCreationError {
  const reason = `Could not create '${record.name}': ${activity.subject} returned undefined.`;
  return new BeanCreationError('UNDEFINED_BEAN', reason, {
    fix: 'Return the bean, or null if there is none.',
  });
}
