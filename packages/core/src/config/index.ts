export {
  loadEnvironment,
  loadPropertySource,
  type LoadEnvironmentOptions,
  type LoadPropertySourceOptions,
} from './load.js';
export type { ConfigLimits } from './limits.js';
export { parseProperties } from './properties.js';
