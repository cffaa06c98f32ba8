export type { MessageLimits } from './message-limits.js';
export {
  ResourceBundleMessageSource,
  type ResourceBundleOptions,
} from './resource-bundle-message-source.js';
export {
  StaticMessageSource,
  type Messages,
  type MessageSourceOptions,
} from './static-message-source.js';
