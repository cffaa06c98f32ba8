import { Environment, ResourceLoader, type Resource } from '@vernal/core';
import { hasMethod, requireKnownOptions } from '@vernal/core/internal';
import { BeanFactory } from '../bean-factory.js';
import { invalidArgument } from '../model/errors/errors.js';
import { faultAt, placed } from './document/faults.js';
import { checkedLimits, type Limits, type XmlLimits } from './document/limits.js';
import { Load, type Loading } from './load.js';
import type { NamespaceHandler, ReaderEventListener } from './namespace-handler.js';
import { constructorNamespace, propertyNamespace } from './namespaces/shortcuts.js';
import { utilNamespace } from './namespaces/util.js';
import { NO_DEFAULTS } from './schema/site.js';
import { readValue } from './schema/values.js';
import { Changes } from './staging/changes.js';

/** The options of an {@link XmlBeanDefinitionReader}. */
export interface XmlReaderOptions {
  /** Decides profiles, and resolves placeholders in imports. By default, the process's. */
  readonly environment?: Environment;
  /** Finds files. By default, `classpath:` is the working folder. */
  readonly resourceLoader?: ResourceLoader;
  /** Handlers besides those of `p`, `c` and `util`. The last one for a URI wins. */
  readonly namespaces?: readonly NamespaceHandler[];
  readonly listeners?: readonly ReaderEventListener[];
  readonly limits?: XmlLimits;
}

const OPTIONS = ['environment', 'resourceLoader', 'namespaces', 'listeners', 'limits'];

/**
 * Reads Spring's `<beans>` documents into a factory. Each call registers all that it reads, or
 * throws a `BeanDefinitionStoreError` and registers nothing. It gives the number of new names.
 */
export class XmlBeanDefinitionReader {
  readonly #factory: BeanFactory;
  readonly #environment: Environment;
  readonly #resourceLoader: ResourceLoader;
  readonly #handlers: ReadonlyMap<string, NamespaceHandler>;
  readonly #listeners: readonly ReaderEventListener[];
  readonly #limits: Limits;

  constructor(factory: BeanFactory, options: XmlReaderOptions = {}) {
    if (!(factory instanceof BeanFactory)) {
      throw invalidArgument('A reader needs a BeanFactory.', 'A context has one as `beanFactory`.');
    }
    requireKnownOptions('XmlBeanDefinitionReader', options, OPTIONS);
    const { namespaces = [], listeners = [] } = options;
    if (!Array.isArray(namespaces) || namespaces.some((it) => typeof it?.namespace !== 'string')) {
      throw invalidArgument("'namespaces' is a list of handlers, each with a 'namespace' URI.");
    }
    const handlers = [propertyNamespace, constructorNamespace, utilNamespace, ...namespaces];
    this.#factory = factory;
    this.#environment = options.environment ?? new Environment();
    this.#resourceLoader = options.resourceLoader ?? new ResourceLoader();
    this.#handlers = new Map(handlers.map((handler) => [handler.namespace, handler]));
    this.#listeners = [...listeners];
    this.#limits = checkedLimits(options.limits);
  }

  /** Reads files, given by path, `file:` URL or `classpath:` name. */
  loadBeanDefinitions(...locations: (string | URL | Resource)[]): number {
    return this.#loadNow((load) => load.locations(checked(locations)));
  }

  /** As `loadBeanDefinitions`, but a location or an import may also be a pattern. */
  async loadBeanDefinitionsAsync(...locations: (string | URL | Resource)[]): Promise<number> {
    const changes = new Changes(this.#factory);
    const loading = this.#begin(changes).locations(checked(locations));
    for (let step = loading.next(); !step.done;) {
      const search = step.value;
      const found = await this.#resourceLoader.getResources(search.pattern).catch((error) => {
        throw placed(search, error);
      });
      step = loading.next(found);
    }
    return changes.commit(this.#listeners);
  }

  /** Reads a document from text. Its imports and module paths start at the working folder. */
  loadXml(text: string, description = 'XML text'): number {
    if (typeof text !== 'string') {
      throw invalidArgument('loadXml() takes text.', 'For a file, use loadBeanDefinitions().');
    }
    return this.#loadNow((load) => load.text(text, description));
  }

  #loadNow(start: (load: Load) => Loading): number {
    const changes = new Changes(this.#factory);
    const { value: search } = start(this.#begin(changes)).next();
    if (!search) return changes.commit(this.#listeners);
    const reason = `'${search.pattern}' is a pattern, and finding its files is async.`;
    const fix = 'Use loadBeanDefinitionsAsync(), or XmlApplicationContext.';
    throw faultAt(search, 'XML_PATTERN_NEEDS_ASYNC', reason, { fix });
  }

  #begin(changes: Changes): Load {
    const site = {
      environment: this.#environment,
      resourceLoader: this.#resourceLoader,
      limits: this.#limits,
      classResolver: this.#factory.classResolver,
      handlers: this.#handlers,
      defaults: NO_DEFAULTS,
      changes,
      readValue,
    };
    return new Load(site, this.#limits);
  }
}

function checked<T>(locations: readonly T[]): readonly T[] {
  for (const location of locations) {
    const isResource = location instanceof URL || hasMethod(location, 'readBytes');
    if (isResource || (typeof location === 'string' && !/^\s*(<|$)/.test(location))) continue;
    const fix = 'List several as separate arguments, and give XML text to loadXml().';
    throw invalidArgument('A location is a path, a URL or a Resource.', fix);
  }
  return locations;
}
