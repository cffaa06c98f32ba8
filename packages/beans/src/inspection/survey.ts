import { showNames } from '@vernal/core/internal';
import type { Container } from '../container.js';
import { PREPARING } from '../model/activity.js';
import { BeansError } from '../model/errors/errors.js';
import { noBeanNamed } from '../registry/missing.js';
import type { Site } from '../runtime/site.js';
import { Captives } from './captives.js';
import { findComponents, type Component } from './components.js';
import { NOT_CHECKED } from './dry.js';
import type { Graph } from './graph.js';
import type { BeanNode, Fault, Link, Severity } from './nodes.js';
import { Walk, type Observer } from './walk.js';

/** A fault, as the error that creation would throw. */
export interface Finding {
  readonly severity: Severity;
  readonly error: BeansError;
  /** Why creation may succeed after all. */
  readonly doubt?: string;
}

/** The fate of one component. */
export interface Cycle {
  /** In the order in which creation comes to them. */
  readonly beans: Set<BeanNode>;
  readonly lenders: Set<BeanNode>;
  /** The beans that could not be had when the cycle came back to them. */
  readonly refused: Set<BeanNode>;
}

/** An error's path and its near matches each cost up to the number of beans. This bounds the sum. */
const EFFORT = 10_000_000;
const FEWEST_FINDINGS = 100;
/** How many ways into one cycle are tried. Only a cycle through `dependsOn` needs more than one. */
const MOST_ENTRANCES = 100;

/** What would come of starting the container and then asking for any bean. */
export class Survey implements Observer {
  readonly findings: Finding[] = [];
  readonly cycles = new Map<Component, Cycle>();
  /** How many faults were met beyond those in `findings`. */
  readonly untold = { error: 0, warning: 0 };

  readonly #components: Map<BeanNode, Component>;
  readonly #captives: Captives;
  readonly #told = new Set<Fault | Link>();
  readonly #allowance: Record<Severity, number>;

  /** `first` names the beans that are made before the eager singletons, such as processors. */
  constructor(graph: Graph, first: readonly string[]) {
    const { container } = graph;
    const nodes = graph.nodes();
    const limit = Math.max(FEWEST_FINDINGS, Math.floor(EFFORT / nodes.length));
    this.#allowance = { error: limit, warning: limit };
    this.#components = findComponents(nodes);
    this.#captives = new Captives(nodes);
    const own = nodes.filter(({ record, owner }) => record.container === container && !owner);
    const walk = new Walk(this.#components, this);

    const made = own.filter(({ record }) => record.exists && record.startedAt !== undefined);
    made.sort((a, b) => a.record.startedAt! - b.record.startedAt!);
    const early = first.map((name) => graph.nodeOf(container.find(name)!.record));
    const eager = own.filter(({ plan }) => plan.isSingleton && !plan.definition.lazy);
    for (const node of [made, early, eager].flat()) walk.request(node);

    const components = new Set(this.#components.values());
    const unentered = [...components].filter(([node]) => !walk.hasFinished(node!));
    // The second pass asks for the context's own beans again, and comes to the inner ones on demand.
    for (const node of [own, nodes].flat()) walk.request(node);
    for (const component of unentered) this.#tryEntrances(component);
    this.#checkAliases(container);
  }

  follows(link: Link, site: Site): boolean {
    if (!site.plan.isSingleton || !this.#captives.has(link.target)) return true;
    if (!site.record.exists && this.#isNew(link)) {
      this.#tell('error', () => this.#captives.errorOf(site, link.target));
    }
    return false;
  }

  entered(node: BeanNode): void {
    this.#cycleOf(node)?.beans.add(node);
  }

  lent(node: BeanNode, site: Site): void {
    const { lenders } = this.#cycleOf(node)!;
    if (node.isFactory && !node.isMade && !lenders.has(node)) {
      const reason = `A cycle comes back to the FactoryBean '${node.name}' before it is initialized.`;
      const fix = 'If it cannot make its product then, inject that through lazy() or provider().';
      const details = { beanName: node.name, fix };
      this.#tell('warning', () => site.explain(new BeansError(NOT_CHECKED, reason, details)));
    }
    lenders.add(node);
  }

  faulted(fault: Fault, site: Site, node: BeanNode): void {
    const { severity, thrown, doubt, activity = PREPARING, isRefusal } = fault;
    // That it was made answers every question but those about what it fetches later.
    if ((node.isMade && !fault.outlastsCreation) || !this.#isNew(fault)) return;
    site.running(activity);
    site.resolving(fault.point);
    const at = isRefusal ? site.parent : site;
    this.#tell(severity, () => (at ? at.explain(thrown()) : (thrown() as BeansError)), doubt);
  }

  stuck(node: BeanNode, thrown: () => unknown, site: Site): void {
    const { refused } = this.#cycleOf(node)!;
    if (refused.has(node) || (node.isMade && site.record.exists)) return;
    refused.add(node);
    this.#tell('error', () => site.explain(thrown()));
  }

  /** The start-up leaves such a cycle alone, so any of its beans may be the first to be asked for. */
  #tryEntrances(component: Component): void {
    const { refused } = this.#cycleOf(component[0]!)!;
    const isInside = (link: Link): boolean =>
      link.isEager && this.#components.get(link.target) === component;
    // One that has nothing to lend when the cycle comes back to it fails for certain.
    const isBare = ({ plan, links }: BeanNode): boolean =>
      links.some(
        (link) =>
          isInside(link) &&
          link.phase !== 'dependsOn' &&
          (link.phase !== 'property' || !plan.isSingleton),
      );
    const beans = component.filter(({ owner }) => !owner);
    const hasOrder = component.some(({ plan }) => plan.definition.dependsOn);
    const entrances = [...beans.filter(isBare), ...(hasOrder ? beans : [])];
    for (const entrance of entrances.slice(0, MOST_ENTRANCES)) {
      if (refused.size > 0) return;
      const stuck: Observer['stuck'] = (...args) => this.stuck(...args);
      new Walk(this.#components, { follows: isInside, stuck }).request(entrance);
    }
  }

  /** A missing bean that another refers to has been told already, with the path to it. */
  #checkAliases(container: Container): void {
    const { aliases } = container.registry;
    const dangling = new Map<string, string[]>();
    for (const [alias] of aliases.entries()) {
      if (container.find(alias)) continue;
      const name = aliases.resolve(alias);
      if (!dangling.has(name)) dangling.set(name, []);
      dangling.get(name)!.push(alias);
    }
    for (const { error } of this.findings) {
      if (error.code === 'NO_SUCH_BEAN') dangling.delete(error.beanName!);
    }
    for (const [name, names] of dangling) {
      const subject = names.length === 1 ? 'alias' : 'aliases';
      const doubt = `It is the target of the ${subject} ${showNames(names)}.`;
      this.#tell('warning', () => noBeanNamed(container, name), doubt);
    }
  }

  #cycleOf(node: BeanNode): Cycle | undefined {
    const component = this.#components.get(node);
    if (component && !this.cycles.has(component)) {
      this.cycles.set(component, { beans: new Set(), lenders: new Set(), refused: new Set() });
    }
    return component && this.cycles.get(component);
  }

  #isNew(step: Fault | Link): boolean {
    return this.#told.size < this.#told.add(step).size;
  }

  #tell(severity: Severity, error: () => BeansError, doubt?: string): void {
    if (this.#allowance[severity]-- > 0) this.findings.push({ severity, error: error(), doubt });
    else this.untold[severity]++;
  }
}
