import { closures, containers, variants } from './containers.js';

/** The cases, by the section of the report that shows them. */
export const sections = { containers, variants, closures };

export const cases = Object.values(sections).flat();
