import { EXCEPTIONS_TO_0_1_0 } from './exceptions.js';

/** What today's packages are held to. Add a line for each release. */
export const RELEASES = [
  {
    version: '0.1.0',
    commit: '97068e394b36dd8fb12709ec6e08208a202fd2f6',
    exceptions: EXCEPTIONS_TO_0_1_0,
  },
];
