import { getTargetClass } from '@vernal/aop';
import { Component, createAnnotation, type BeanPostProcessor } from '@vernal/context';
import { findAnnotations } from '@vernal/core';
import { Router, type Request } from 'express';

/** Marks a method that takes the request, and whose result is sent as JSON. */
export const Route = createAnnotation<{ method: 'get' | 'post'; path: string; status?: number }>(
  'Route',
  { handledBy: () => RouteMounter, hint: 'Register RouteMounter.' },
);

/** Looks at every bean as it is finished, and mounts its `@Route` methods. */
@Component()
export class RouteMounter implements BeanPostProcessor {
  readonly router = Router();

  postProcessAfterInitialization(bean: object): void {
    const type = getTargetClass(bean);
    for (const { member, options } of type ? findAnnotations(type, Route) : []) {
      const handle = member!.get(bean) as (request: Request) => unknown;
      this.router[options.method](options.path, async (request, response) => {
        const result = await handle.call(bean, request);
        response.status(options.status ?? 200).json(result);
      });
    }
  }
}
