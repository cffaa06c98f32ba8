export {
  loadEnvironment,
  loadPropertySource,
  type LoadEnvironmentOptions,
  type LoadPropertySourceOptions,
} from './load.js';
export { parseProperties } from './properties.js';
