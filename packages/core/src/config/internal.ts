/**
 * The `.properties` parser and the limits on files, for the other Vernal packages. It leaves out
 * the YAML parser that `/config` loads, and is no part of the public API.
 *
 * @packageDocumentation
 */

export { beyondLimit, limitsOf, type ConfigLimits, type Limits } from './limits.js';
export { parseProperties } from './properties.js';
export { readText } from './read-file.js';
