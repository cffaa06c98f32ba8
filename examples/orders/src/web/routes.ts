import { getTargetClass } from '@vernal/aop';
import { ApplicationContext, Component, createAnnotation } from '@vernal/context';
import type { BeanPostProcessor } from '@vernal/context';
import { findAnnotations } from '@vernal/core';
import { Router, type Request } from 'express';
import { REQUEST } from './current-user.js';

/** Marks a method that takes the request, and whose result is sent as JSON. */
export const Route = createAnnotation<{ method: 'get' | 'post'; path: string; status?: number }>(
  'Route',
);

/** Looks at every bean as it is finished, and mounts its `@Route` methods. */
@Component({ inject: [ApplicationContext] })
export class RouteMounter implements BeanPostProcessor {
  readonly router = Router();

  constructor(private readonly context: ApplicationContext) {}

  postProcessAfterInitialization(bean: object): void {
    const type = getTargetClass(bean);
    for (const { member, options } of type ? findAnnotations(type, Route) : []) {
      const handle = member!.get(bean) as (request: Request) => unknown;
      this.router[options.method](options.path, async (request, response) => {
        const result = await this.context.runInScope('request', (scope) => {
          scope.supply(REQUEST, request);
          return handle.call(bean, request);
        });
        response.status(options.status ?? 200).json(result);
      });
    }
  }
}
