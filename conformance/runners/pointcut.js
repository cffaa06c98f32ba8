import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { AopConfigError, createAnnotation, pointcut, ProxyFactory } from '@vernal/aop';
import { describeClass } from '@vernal/core';

const models = new Map();

/** Proxies every bean of the model, calls every method, and lists the calls that were advised. */
export function run({ expr }, folder) {
  if (!models.has(folder)) models.set(folder, loadModel(folder));
  const { beans, classes, methodNames } = models.get(folder);
  let parsed;
  try {
    parsed = pointcut(expr);
  } catch (error) {
    if (error instanceof AopConfigError) return { error: 'parse' };
    throw error;
  }
  const advised = [];
  const advice = { before: (call) => advised.push(`${call.beanName}.${call.method.name}`) };
  for (const bean of beans) {
    const proxy = new ProxyFactory(new classes[bean.class](), { beanName: bean.name, classes })
      .addAdvisor({ pointcut: parsed, advice })
      .getProxy();
    for (const name of methodNames) proxy[name]?.();
  }
  return advised.sort();
}

function loadModel(folder) {
  const model = JSON.parse(readFileSync(join(folder, 'model.json'), 'utf8'));
  const annotations = new Map(model.annotations.map((name) => [name, createAnnotation(name)]));
  const decorators = (owner) => (owner.annotations ?? []).map((name) => annotations.get(name)());
  const classes = {};
  const classNamed = (name) =>
    (classes[name] ??= define(model.classes.find((it) => it.name === name)));

  function define(declared) {
    const type = declared.extends ? class extends classNamed(declared.extends) {} : class {};
    const methods = {};
    for (const method of declared.methods) {
      type.prototype[method.name] = Object.defineProperty(() => {}, 'length', {
        value: method.arity,
      });
      methods[method.name] = { annotations: decorators(method) };
    }
    return describeClass(type, { methods, annotations: decorators(declared) });
  }

  for (const { name } of model.classes) classNamed(name);
  const methodNames = new Set(model.classes.flatMap(({ methods }) => methods.map((it) => it.name)));
  return { beans: model.beans, classes, methodNames };
}
