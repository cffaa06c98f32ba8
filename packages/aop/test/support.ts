import { containerOf, hostOf } from '@vernal/beans/internal';

/** What a context's `validate()` and `describe()` are told of a factory's advice. */
export const inspectAop = (factory) => hostOf(containerOf(factory)).findAop()!.inspect(factory);
