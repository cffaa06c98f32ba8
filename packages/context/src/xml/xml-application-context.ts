import { aopNamespace } from '@vernal/aop/xml';
import { invalidArgument } from '@vernal/beans/internal';
import { XmlBeanDefinitionReader, type XmlReaderOptions } from '@vernal/beans/xml';
import type { Resource } from '@vernal/core';
import { hasMethod, isPlainObject } from '@vernal/core/internal';
import { ApplicationContext } from '../application-context.js';
import type { ApplicationContextOptions, DefinitionTarget } from '../options.js';
import { applyAnnotationConfig, type AnnotationConfig } from './annotation-config.js';
import { contextNamespace } from './context-namespace.js';

/** The options of an {@link XmlApplicationContext}: a context's, and its reader's. */
export interface XmlApplicationContextOptions
  extends
    ApplicationContextOptions,
    Pick<XmlReaderOptions, 'namespaces' | 'listeners' | 'limits'> {}

/**
 * A context that Spring's `<beans>` files define. Each refresh reads them into a fresh factory, so
 * it can be refreshed again, and has a factory only while it is active.
 */
export class XmlApplicationContext extends ApplicationContext {
  readonly #locations: readonly (string | URL | Resource)[];
  readonly #reading: XmlReaderOptions;
  readonly #classNames: readonly string[];

  /** A location is a path, a URL, a `classpath:` name or a pattern, and may hold placeholders. */
  constructor(
    locations: string | URL | Resource | readonly (string | URL | Resource)[],
    options: XmlApplicationContextOptions = {},
  ) {
    const { namespaces, listeners, limits, ...rest } = options;
    super(rest);
    this.#locations = [locations].flat();
    this.#reading = { namespaces, listeners, limits };
    this.#classNames = Object.keys(rest.classes ?? {});
    if (this.#locations.some((it) => !it || (isPlainObject(it) && !hasMethod(it, 'readBytes')))) {
      const fix = "For example: new XmlApplicationContext('beans.xml', { classes }).";
      throw invalidArgument('The first argument is a location, or a list of them.', fix);
    }
  }

  protected override get refreshable(): boolean {
    return true;
  }

  protected override async loadBeanDefinitions(target: DefinitionTarget): Promise<void> {
    const { beanFactory, environment, resourceLoader } = target;
    const annotations: AnnotationConfig = { isOn: false, scans: [] };
    const reader = new XmlBeanDefinitionReader(beanFactory, {
      ...this.#reading,
      environment,
      resourceLoader,
      namespaces: [
        aopNamespace,
        contextNamespace(annotations),
        this.#reading.namespaces ?? [],
      ].flat(),
    });
    const locations = this.#locations.map((location) =>
      typeof location === 'string' ? environment.resolveRequiredPlaceholders(location) : location,
    );
    await reader.loadBeanDefinitionsAsync(...locations);
    await applyAnnotationConfig(annotations, target, this.#classNames);
  }
}
