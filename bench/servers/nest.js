import 'reflect-metadata';
import { Controller, Get, Inject, Module, Scope, UseInterceptors } from '@nestjs/common';
import { NestFactory, REQUEST } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { CurrentUser, Greeter } from './shop.js';

class GreetingController {
  constructor(greeter) {
    this.greeter = greeter;
  }

  async greet() {
    return this.greeter.greet();
  }
}

class Shop {}

/** A request-scoped provider, whose scope spreads to its holders, and one interceptor. */
export async function start(advised) {
  const counting = { intercept: (_context, next) => (advised.count++, next.handle()) };
  const { prototype } = GreetingController;
  Get()(prototype, 'greet', Object.getOwnPropertyDescriptor(prototype, 'greet'));
  Inject(Greeter)(GreetingController, undefined, 0);
  UseInterceptors(counting)(GreetingController);
  Controller()(GreetingController);
  Inject(REQUEST)(CurrentUser, undefined, 0);
  Inject(CurrentUser)(Greeter, undefined, 0);
  Module({
    controllers: [GreetingController],
    providers: [{ provide: CurrentUser, useClass: CurrentUser, scope: Scope.REQUEST }, Greeter],
  })(Shop);
  const app = await NestFactory.create(Shop, new FastifyAdapter(), { logger: false });
  await app.listen(0, '127.0.0.1');
  return app.getHttpServer().address().port;
}
