export { Bean, type BeanDecorator, type BeanMethodOptions } from './bean.js';
export { onBean, onMissingBean, onProperty, type PropertyConditionOptions } from './conditions.js';
export { registerComponents, warnOfMissingArguments } from './register-components.js';
export { checkLateClass, checkNewBeans } from './requirements/checker.js';
export { annotationFaults } from './requirements/definitions.js';
export { registerScanned, scanComponents, unregisteredAspects } from './scan.js';
export {
  Component,
  Configuration,
  Controller,
  Repository,
  Service,
  type ComponentDecorator,
  type ComponentOptions,
  type ConfigurationOptions,
  type Stereotype,
} from './stereotypes.js';
