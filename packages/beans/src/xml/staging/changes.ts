import { showSource } from '@vernal/core/internal';
import { BeanFactory } from '../../bean-factory.js';
import { containerOf } from '../../container-of.js';
import type { BeanDefinition, SourceLocation } from '../../model/bean-definition.js';
import { checkDefinition } from '../../model/check.js';
import type { ExcludedBean } from '../../registry/registry.js';
import { faultAt, invalid, placing } from '../document/faults.js';
import type { ReaderEventListener } from '../namespace-handler.js';

/** One call that the factory is going to get. */
interface Step {
  /** The name that it takes or changes. */
  readonly name: string;
  readonly source: SourceLocation;
  apply(factory: BeanFactory): void;
}

/** What a load will do to a factory, held back until all of it is known to succeed. */
export class Changes {
  readonly #factory: BeanFactory;
  readonly #steps: Step[] = [];
  readonly #definitions = new Map<string, BeanDefinition>();
  readonly #aliases = new Set<string>();
  /** For each prefix, the number from which generated names may be free. */
  readonly #counters = new Map<string, number>();
  readonly #excluded: ExcludedBean[] = [];
  readonly #events: ((listener: ReaderEventListener) => void)[] = [];

  constructor(factory: BeanFactory) {
    this.#factory = factory;
  }

  find(name: string): BeanDefinition | undefined {
    return this.#definitions.get(name) ?? containerOf(this.#factory).registry.get(name)?.definition;
  }

  isInUse(name: string): boolean {
    return (
      this.#definitions.has(name) || this.#aliases.has(name) || this.#factory.isBeanNameInUse(name)
    );
  }

  generateName(prefix: string): string {
    let count = this.#counters.get(prefix) ?? 0;
    while (this.isInUse(`${prefix}#${count}`)) count++;
    this.#counters.set(prefix, count + 1);
    return `${prefix}#${count}`;
  }

  define(name: string, definition: BeanDefinition, source: SourceLocation): void {
    this.#refuseSecondReading(name, source);
    this.#definitions.set(name, definition);
    this.#steps.push({ name, source, apply: (it) => it.registerBeanDefinition(name, definition) });
  }

  update(
    name: string,
    edit: (definition: BeanDefinition) => BeanDefinition,
    source: SourceLocation,
  ): void {
    const current = this.find(name);
    if (!current) throw invalid({ source }, `There is no definition named '${name}' to update.`);
    const edited = edit(current);
    checkDefinition(name, edited);
    this.#definitions.set(name, edited);
    this.#steps.push({ name, source, apply: (it) => it.updateBeanDefinition(name, () => edited) });
  }

  alias(name: string, alias: string, source: SourceLocation): void {
    this.#aliases.add(alias);
    this.#steps.push({ name: alias, source, apply: (it) => it.registerAlias(name, alias) });
  }

  exclude(bean: ExcludedBean): void {
    this.#excluded.push(bean);
  }

  tell(event: (listener: ReaderEventListener) => void): void {
    this.#events.push(event);
  }

  /** Applies everything or nothing, and gives the number of definitions with new names. */
  commit(listeners: readonly ReaderEventListener[]): number {
    const factory = this.#factory;
    const added = [...this.#definitions.keys()].filter((it) => !factory.containsBeanDefinition(it));
    // Replacing a definition destroys its bean, so there is no undoing. The steps are tried on a
    // stand-in first, which leaves the rules for names in one place, the factory.
    const standIn = this.#standIn();
    for (const step of this.#steps) placing(step, () => step.apply(standIn));
    for (const step of this.#steps) step.apply(factory);
    for (const bean of this.#excluded) containerOf(factory).registry.excluded.push(bean);
    for (const event of this.#events) listeners.forEach((listener) => event(listener));
    return added.length;
  }

  /** An empty factory, but for the names that the steps could clash with. */
  #standIn(): BeanFactory {
    const { options, registry, settings } = containerOf(this.#factory);
    const standIn = new BeanFactory(options);
    const container = containerOf(standIn);
    for (const name of new Set(this.#steps.map((step) => step.name))) {
      const holder = registry.get(name);
      if (holder) standIn.registerBeanDefinition(name, { source: holder.definition?.source });
    }
    for (const [alias, name] of registry.aliases.entries())
      container.registry.aliases.set(alias, name);
    container.configure({ admit: settings.admit && (() => {}) });
    return standIn;
  }

  /** The factory would only say that the bean clashes with itself. */
  #refuseSecondReading(name: string, source: SourceLocation): void {
    if (containerOf(this.#factory).options.allowBeanDefinitionOverriding) return;
    const earlier = this.find(name)?.source;
    if (!earlier?.url || showSource(earlier) !== showSource(source)) return;
    const reason = `${source.file} is read twice, which would define '${name}' twice.`;
    const fix = 'Import it once, or set allowBeanDefinitionOverriding.';
    throw faultAt({ source }, 'DUPLICATE_BEAN_NAME', reason, { beanName: name, fix });
  }
}
