// Features that only Vernal has, each as what it changes in the shop's tree of prototypes.

import assert from 'node:assert/strict';
import { describeClass } from '@vernal/context';

const ignore = () => {};

function customScope() {
  let beans = new Map();
  const scope = {
    get: (name, create) => beans.get(name) ?? beans.set(name, create()).get(name),
    remove: ignore,
    registerDestructionCallback: ignore,
  };
  return {
    prepare: (context) => context.registerScope('job', scope),
    define: ({ types }) => ({ inject: types, scope: 'job' }),
    // Each lookup is in a scope of its own, so all ten beans are made.
    getter: (context) => (key) => ((beans = new Map()), context.getBean(key)),
  };
}

function propertiesHook() {
  const postProcessProperties = (values, bean) => (assert(bean), values);
  return { prepare: (context) => context.addBeanPostProcessor({ postProcessProperties }) };
}

/** A hook that gives each instance other properties, so that no plan can be compiled. */
function changingHook() {
  let serial = 0;
  const postProcessProperties = (values, bean) =>
    'describe' in bean ? { ...values, serial: serial++ } : values;
  return { prepare: (context) => context.addBeanPostProcessor({ postProcessProperties }) };
}

/** The caller fetches the root's three dependencies, and passes them. */
function args(beans) {
  const { type: root, types } = beans.findLast((bean) => bean.scope === 'prototype');
  const getter = (context) => (key) =>
    key === root
      ? context.getBean(key, { args: types.map((type) => context.getBean(type)) })
      : context.getBean(key);
  return { getter };
}

function autowired() {
  const define = ({ type, types, fields, scope }) => {
    describeClass(type, {
      properties: Object.fromEntries(fields.map((it, at) => [it, types[at]])),
    });
    return { scope, autowire: types.length > 0 ? 'byType' : 'no' };
  };
  return { define };
}

const debugLogger = () => ({ options: { logger: { ...console, debug: ignore } } });

/** The variant's feature: the context's `options`, a step to `prepare` it, how to `define` a prototype, and a `getter`. */
export function featureOf(variant, beans) {
  const features = { customScope, propertiesHook, changingHook, args, autowired, debugLogger };
  return Object.entries(features).find(([name]) => variant[name])?.[1](beans);
}
