import { showThrown } from '@vernal/core/internal';
import type { Container } from '../container.js';
import { PREPARING, type Activity } from '../model/activity.js';
import { isWired } from '../model/descriptors.js';
import {
  BeanCreationError,
  BeanCurrentlyInCreationError,
  BeansError,
} from '../model/errors/errors.js';
import { isPlaced, place, type Place } from '../model/errors/message.js';
import type { Input } from '../registry/injection-points.js';
import type { Plan } from '../registry/plan.js';
import type { BeanRecord } from '../registry/record.js';
import type { BeanConverter } from '../wrapper/type-converter.js';

/** A place in the making of beans: which bean, for whom, and at which injection point. Errors name it. */
export class Site {
  readonly record: BeanRecord;
  readonly container: Container;
  /** How many beans the path has before this one. */
  readonly depth: number;
  /** What is going on: `point` is being resolved or, if there is none, `activity` is running. */
  point: Input | undefined = undefined;
  activity: Activity = PREPARING;
  #converter: BeanConverter | undefined = undefined;

  constructor(
    public plan: Plan,
    public parent: Site | undefined,
  ) {
    this.record = plan.record;
    this.container = this.record.container;
    this.depth = parent ? parent.depth + 1 : 0;
  }

  /** One for each instance, since registrars register their converters afresh for each. */
  get converter(): BeanConverter {
    return (this.#converter ??= this.container.conversion.open());
  }

  resolving(point: Input | undefined): void {
    this.point = point;
  }

  running(activity: Activity): void {
    this.point = undefined;
    this.activity = activity;
  }

  /** The names of the beans from the first request to this one. */
  path(): string[] {
    const path = [this.record.name];
    for (let at = this.parent; at; at = at.parent) path.push(at.record.name);
    return path.reverse();
  }

  /** The one error for whatever was thrown here. A container error is never wrapped. */
  explain(thrown: unknown): BeansError {
    return locate(thrown instanceof BeansError ? thrown : wrap(this, thrown), this);
  }

  /** Goes on with the edited plan of the same bean. */
  switchPlan(plan: Plan): void {
    this.plan = plan;
  }

  /** Lets go of all that a finished bean should not keep alive. */
  protected release(): void {
    this.parent = this.#converter = undefined;
  }
}

function wrap({ activity, point, record }: Site, cause: unknown): BeansError {
  const { subject, code, error = BeanCreationError, fix } = point ? PREPARING : activity;
  const reason = `Could not create '${record.name}': ${subject} failed: ${showThrown(cause)}`;
  return new error(code, reason, { beanName: record.name, cause, fix });
}

/** Gives an error the path of the creation in which it arose. */
export function locate<E extends BeansError>(error: E, site: Site | undefined): E {
  if (!site || isPlaced(error)) return error;
  const path = site.path();
  const isAboutAnother = error.beanName !== undefined && error.beanName !== site.record.name;
  if (isAboutAnother) path.push(error.beanName);
  if (site.point || isAboutAnother) return place(error, { path, ...neededBy(site) });
  return place(error, {
    path,
    source: site.plan.definition.source,
    ...neededBy(site.parent),
  });
}

/** The injection point that a creation is resolving. */
function neededBy(site: Site | undefined): Omit<Place, 'path'> {
  if (!site?.point) return {};
  const { entry } = site.point;
  return {
    injectionPoint: `${showPoint(site.point)} of '${site.record.name}'`,
    injectionSource: (isWired(entry) ? entry.source : undefined) ?? site.plan.definition.source,
  };
}

/** The error for a request, by `requester`, that leads back to the unfinished `target`. */
export function unresolvableCycle(
  target: Site,
  requester: Site,
  rest = [target.record.name],
): BeanCurrentlyInCreationError {
  const { record, plan, container } = target;
  let fix = 'Inject one of these beans as a property or a field, or through lazy() or provider().';
  if (!plan.isSingleton) {
    fix = `A ${plan.scope} bean has no early reference. Use lazy() or provider() for one link.`;
  } else if (!container.options.allowCircularReferences) {
    fix = 'Use lazy() or provider() for one link, or turn allowCircularReferences on.';
  }
  const reason = `'${record.name}' is needed for its own creation.`;
  const error = new BeanCurrentlyInCreationError('CIRCULAR_DEPENDENCY', reason, {
    beanName: record.name,
    fix,
  });
  return place(error, { path: requester.path().concat(rest), ...neededBy(requester) });
}

/** `argument 0`, or `property 'url'`. */
export function showPoint({ label, member }: Input): string {
  return typeof member === 'number'
    ? `${label} ${member}`
    : member
      ? `${label} '${member}'`
      : label;
}
