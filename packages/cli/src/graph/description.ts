import type { ContextDescription, ValidationProblem } from '@vernal/context';

export type Description = ContextDescription;
export type Problem = ValidationProblem;
export type Bean = Description['beans'][number];
export type Event = NonNullable<Description['events']>[number];
export type Note = NonNullable<Bean['notes']>[number];
export type Edge = Description['edges'][number];

/** Whether the edge fetches its bean only when it is used, so that creation does not wait for it. */
export function isDeferred({ kind }: Edge): boolean {
  return kind === 'provider' || kind === 'lazy' || kind === 'lookup';
}
