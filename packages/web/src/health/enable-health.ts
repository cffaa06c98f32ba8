import {
  CONTEXT_LOGGER,
  ContextClosedEvent,
  ContextRefreshedEvent,
  type ApplicationContext,
  type Duration,
} from '@vernal/context';
import { validateSettings } from '../inspector.js';
import { invalidArgument, requireContext, requireKnownOptions, setting } from '../options.js';
import { trafficOf } from '../traffic.js';
import { Health, IndicatorHealth, toTimeLimit } from './health.js';

/** The options of `enableHealth`. */
export interface HealthOptions {
  /** The time limit of each check. By default 800 ms, which is within a Kubernetes probe's second. */
  readonly timeout?: Duration;
}

const DEFAULT_TIMEOUT = 800;

/** The options that each context was given. A context is here once it has the bean. */
const enabled = new WeakMap<ApplicationContext, HealthOptions>();

/**
 * Registers the bean `Health`. `enableHttpServer` does that too, so call this only to set options,
 * or where the server is not the context's.
 */
export function enableHealth(context: ApplicationContext, options: HealthOptions = {}): void {
  requireContext('enableHealth()', context);
  requireKnownOptions('enableHealth()', options, ['timeout']);
  const earlier = enabled.get(context);
  if (earlier && options.timeout === undefined) return;
  if (earlier?.timeout !== undefined) {
    throw invalidArgument("enableHealth() has been given a 'timeout' for this context already.");
  }
  if (earlier && context.isActive()) {
    throw invalidArgument("enableHealth() must be given its 'timeout' before the refresh.");
  }
  if (!earlier) register(context);
  enabled.set(context, { ...options });
}

function register(context: ApplicationContext): void {
  // A function, since `enableHealth` may be called after `enableHttpServer`.
  const written = (): Duration => enabled.get(context)?.timeout ?? DEFAULT_TIMEOUT;
  context.registerBean(Health, {
    name: 'health',
    inject: () => [CONTEXT_LOGGER, setting(written())] as const,
    factory: (logger, timeout) => new IndicatorHealth(context, logger, checkSettings([timeout])),
  });
  validateSettings(context, 'health', () => [written()], checkSettings);
  const traffic = trafficOf(context);
  const first = {
    order: -Infinity,
    // A child's events reach its parent too.
    condition: (event: ContextClosedEvent) => event.context === context,
  };
  context.addApplicationListener(ContextClosedEvent, () => traffic.refusedBy(context), first);
  context.addApplicationListener(ContextRefreshedEvent, () => traffic.wantedBy(context), first);
}

function checkSettings([timeout]: unknown[]): number {
  return toTimeLimit("The 'timeout' of enableHealth()", timeout as Duration);
}
