import type { Failure } from '../application/findings.js';
import type { Description, Problem } from '../graph/description.js';
import type { CriticalPath } from './critical-path.js';

/** All that the page is given. */
export interface Report {
  readonly title: string;
  readonly description: Description;
  readonly problems: readonly Problem[];
  readonly failure?: Failure;
  /** In milliseconds. */
  readonly startupTime: number;
  readonly criticalPath: CriticalPath;
}
