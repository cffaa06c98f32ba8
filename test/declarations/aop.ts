// What a library built on `@vernal/aop` exports without writing the types out.
import { annotatedWith, Around, createAnnotation, getAdvised, ProxyFactory } from '@vernal/aop';

export const Timed = createAnnotation('Timed');
export const timed = annotatedWith(Timed).and('execution(* place*(..))');
export const AroundTimed = Around(timed);
export const factory = new ProxyFactory(new Map<string, number>());
export const { advisors, settings, targetSource } = factory;
export const advised = getAdvised(factory.getProxy());
