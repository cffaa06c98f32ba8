import type { Description, Problem } from '../graph/description.js';

/** What the application's process does, in order. Only `report` goes on to the last two. */
export type Phase = 'load' | 'inspect' | 'start' | 'close';

/** What the application's process has learnt. It sends each part as soon as it has it. */
export interface Findings {
  readonly phase?: Phase;
  readonly problems?: readonly Problem[];
  readonly description?: Description;
  readonly failure?: Failure;
  /** Why the entry is not one that the command can use. */
  readonly wrongCall?: string;
  readonly isComplete?: boolean;
}

/** Why a phase did not end well. */
export interface Failure {
  readonly summary: string;
  readonly problem: Problem;
}

const SUMMARIES: Record<Phase, string> = {
  load: 'The entry could not be loaded.',
  inspect: 'The definitions could not be read.',
  start: 'The application failed to start.',
  close: 'The application started, but failed to close.',
};

export function failureIn(
  phase: Phase,
  fault: Pick<Problem, 'code' | 'message'> & Partial<Problem>,
): Failure {
  return { summary: SUMMARIES[phase], problem: { severity: 'error', path: [], ...fault } };
}

export function tooSlow(seconds: number): string {
  return `It had not finished after ${seconds} s. Allow more with --timeout.`;
}
