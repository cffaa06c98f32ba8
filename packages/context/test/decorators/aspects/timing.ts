import { Aspect } from '@vernal/aop';
import { createAnnotation } from '@vernal/context';

@Aspect()
export class Timing {}

/** A decorator that was given a class on purpose. */
export const Timed = createAnnotation('Using')(Timing);
