// The other packages' way in. It does not name the class, so a bundle that has no factory leaves that out.

import type { BeanFactory } from './bean-factory.js';
import type { Container } from './container.js';
import { notAFactory } from './model/errors/not-a-key.js';

const CONTAINER = /* @__PURE__ */ Symbol();

export function linkToFactory(container: Container): void {
  Object.defineProperty(container.factory, CONTAINER, { value: container });
}

export function containerOf(factory: BeanFactory): Container {
  const container = Object(factory)[CONTAINER] as Container | undefined;
  if (container && container.factory === factory) return container;
  throw notAFactory(factory);
}
