import type { BeanDefinition } from '../../model/bean-definition.js';
import { splitCommas } from '../document/text.js';
import { compact } from './draft.js';
import type { AutowireMode, Defaults } from './site.js';

/** What the `default-*` attributes give a bean of this name that says nothing itself. */
export function defaultsFor(name: string | undefined, defaults: Defaults): BeanDefinition {
  const { lazy, autowire, autowireCandidates, dependencyCheck, initMethod, destroyMethod } =
    defaults;
  return compact({
    lazy,
    ...autowiring(autowire),
    autowireCandidate:
      autowireCandidates === undefined
        ? undefined
        : matchesAny(name ?? '', splitCommas(autowireCandidates)),
    dependencyCheck,
    ...(initMethod !== undefined && { initMethod, enforceInitMethod: false }),
    ...(destroyMethod !== undefined && { destroyMethod, enforceDestroyMethod: false }),
  });
}

/** The options for a mode. `autodetect` depends on the class, which may not be loaded yet. */
export function autowiring(mode: AutowireMode): BeanDefinition {
  const isDetected = mode === 'autodetect';
  return { autowire: isDetected ? 'byType' : mode, autodetectAutowire: isDetected || undefined };
}

/** Whether the name fits one of the patterns, in which `*` is any text, or none. */
function matchesAny(name: string, patterns: readonly string[]): boolean {
  return patterns.some((pattern) => matches(name, pattern.split('*')));
}

function matches(name: string, [first, ...rest]: string[]): boolean {
  const last = rest.pop();
  if (last === undefined) return name === first;
  let at = first!.length;
  for (const part of rest) {
    const found = name.indexOf(part, at);
    if (found < 0) return false;
    at = found + part.length;
  }
  return name.startsWith(first!) && name.slice(at).endsWith(last);
}

/** The options that every definition from a file has. */
export const FROM_A_FILE = { namesAreText: true, springDestructionOrder: true } as const;
