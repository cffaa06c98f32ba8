export { parseProperties } from './properties.js';
