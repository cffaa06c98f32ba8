/**
 * What `@vernal/context/xml` shares with this reader. It is no part of the public API. It stands
 * apart from `/internal`, which must load no parser.
 *
 * @packageDocumentation
 */

export { PropertiesLoaderSupport } from './namespaces/properties-loader.js';
