import type { MethodDecoratorFor } from '@vernal/beans';
import { requireMember } from '@vernal/beans/internal';
import { createAnnotation, findAnnotations, type Class, type Member } from '@vernal/core';
import {
  describeUse,
  emittedTypes,
  isPlainObject,
  isSameMember,
  requireKnownOptions,
  requireParentheses,
  type MemberUse,
} from '@vernal/core/internal';
import type { ExpressionLimits } from '@vernal/expression';
import type { EventListenerOptions, EventOf, EventType } from './contracts.js';
import {
  eventFilter,
  invalidListener,
  LISTENER_OPTIONS,
  type EventFilter,
} from './event-filter.js';

/** Marks a method that takes events of type `E`. */
export type EventListenerDecorator<E> = MethodDecoratorFor<
  (event: E) => unknown,
  'This method cannot take the event'
>;

/** A method that is marked with `@EventListener`. */
export interface ListenerMethod extends EventFilter {
  readonly member: Member;
  readonly order: number | undefined;
  readonly executor: EventListenerOptions['executor'];
}

interface Marking {
  readonly type: EventType | undefined;
  readonly options: EventListenerOptions<never>;
}

const annotation = /* @__PURE__ */ createAnnotation<Marking>('EventListener');
let isInUse = false;

/**
 * Has a bean's method called with each event of this class or a subclass. It may be async, and an
 * object that it returns is published in turn.
 */
export function EventListener<T extends EventType>(
  type: T,
  options?: EventListenerOptions<EventOf<T>>,
): EventListenerDecorator<EventOf<T>>;
/** Under `emitDecoratorMetadata`, the type of the method's parameter is the event's class. */
export function EventListener<E extends object = never>(
  options?: EventListenerOptions<E>,
): EventListenerDecorator<E>;
export function EventListener(...args: unknown[]): unknown {
  requireParentheses('EventListener', args);
  const hasType = args.length > 0 && !isPlainObject(args[0]);
  const options = args[hasType ? 1 : 0] ?? {};
  requireKnownOptions('@EventListener()', Object(options), LISTENER_OPTIONS);
  isInUse = true;
  // In a list, so that a class which an import cycle left undefined is not taken for none given.
  const type = hasType ? ([args[0]].flat() as Class<object>[]) : undefined;
  return annotation({ type, options });
}

/** An application that never uses the decorator is spared the search for it. */
export function isEventListenerInUse(): boolean {
  return isInUse;
}

/** The marked methods of a class. A subclass that marks one again replaces what it inherited. */
export function listenerMethodsOf(
  type: Class,
  limits: ExpressionLimits | undefined,
): ListenerMethod[] {
  const uses = findAnnotations(type, annotation).map((use) =>
    requireMember(use, ['method'], { private: true, static: true }),
  );
  const lastClass = (use: MemberUse<Marking>): Class =>
    uses.findLast((other) => isSameMember(use, other))!.declaredBy;
  return uses
    .filter((use) => use.declaredBy === lastClass(use))
    .map((use) => ({
      member: use.member,
      order: use.options.options.order,
      executor: use.options.options.executor as ListenerMethod['executor'],
      ...eventFilter(
        describeUse(use),
        use.options.type ?? emittedEventClass(use),
        use.options.options,
        limits,
      ),
    }));
}

function emittedEventClass(use: MemberUse<Marking>): Class<object> {
  const type = emittedTypes(use.declaredBy, use.member).parameters?.[0];
  // An interface is emitted as `Object`, which would match every event.
  if (type !== undefined && type !== Object) return type as Class<object>;
  throw invalidListener(
    `${describeUse(use)} does not say which events it takes.`,
    'Name their class, as in @EventListener(OrderPaid).',
  );
}
