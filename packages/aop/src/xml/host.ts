import { inner, type BeanFactory, type Descriptor } from '@vernal/beans';

/** Tells a definition's `factory` which container it runs in, which a namespace handler never sees. */
export class Host {
  factory!: BeanFactory;

  setBeanFactory(factory: BeanFactory): void {
    this.factory = factory;
  }
}

export function host(): Descriptor<Host> {
  return inner({ class: Host, role: 'infrastructure', synthetic: true });
}
