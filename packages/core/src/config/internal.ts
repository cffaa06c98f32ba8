/**
 * The `.properties` parser for the other Vernal packages, without the YAML one that `/config` loads.
 * It is no part of the public API.
 *
 * @packageDocumentation
 */

export { parseProperties } from './properties.js';
