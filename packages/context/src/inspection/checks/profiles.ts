import { didYouMean, profileMentions } from '@vernal/core/internal';
import type { Generation } from '../../refresh/generation.js';
import { warning } from '../problem.js';
import type { ValidationProblem } from '../types.js';
import type { Subject } from './check.js';

/** An active profile that nothing names changes nothing, and is most likely misspelt. */
export function checkProfiles({ generation }: Subject): ValidationProblem[] {
  const named = new Set(['default']);
  const members = new Set<string>();
  for (let at: Generation | undefined = generation; at; at = at.parent) {
    const mentions = profileMentions(at.environment);
    for (const name of mentions.named) named.add(name);
    for (const name of mentions.members) members.add(name);
  }
  return generation.environment.activeProfiles.flatMap((profile) => {
    if (named.has(profile)) return [];
    const near = didYouMean(profile, named);
    // A group names its members, which excuses all but an evident slip.
    if (members.has(profile) && !near) return [];
    const fault = `The profile '${profile}' is active, but no bean, file or document is for it.`;
    return warning('UNUSED_PROFILE', near ? `${fault} ${near}` : fault);
  });
}
