import { containerOf, findAop } from '@vernal/beans/internal';

/** What a context's `validate()` and `describe()` are told of a factory's advice. */
export const inspectAop = (factory) => findAop(containerOf(factory))!.inspect(factory);
