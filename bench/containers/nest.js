import 'reflect-metadata';
import { Inject, Injectable, Module, Scope } from '@nestjs/common';
import { ContextIdFactory, NestFactory } from '@nestjs/core';

const SCOPES = { singleton: Scope.DEFAULT, prototype: Scope.TRANSIENT, request: Scope.REQUEST };

export async function start(beans, variant) {
  for (const { type, types, fields, scope } of beans) {
    if (variant.fields) types.forEach((key, at) => Inject(key)(type.prototype, fields[at]));
    else Reflect.defineMetadata('design:paramtypes', types, type);
    Injectable({ scope: SCOPES[scope] })(type);
  }
  class Root {}
  Module({ providers: beans.map((bean) => bean.type) })(Root);
  const app = await NestFactory.createApplicationContext(Root, {
    logger: false,
    abortOnError: false,
  });
  return {
    keyOf: (bean) => bean.type,
    get: (key) => app.get(key),
    getAsync: (key) => app.resolve(key),
    openScope: () => ContextIdFactory.create(),
    getInAsync: (scope, key) => app.resolve(key, scope),
  };
}
