import {
  AutowiredAnnotationBeanPostProcessor,
  BeanFactory,
  InitDestroyAnnotationBeanPostProcessor,
} from '@vernal/beans';

/** A factory that acts on decorators, with a bean for each class. */
export function factoryWith(...classes) {
  const factory = new BeanFactory();
  factory.addBeanPostProcessor(new AutowiredAnnotationBeanPostProcessor());
  factory.addBeanPostProcessor(new InitDestroyAnnotationBeanPostProcessor());
  for (const type of classes) factory.registerBean(type);
  return factory;
}
