import { classOf } from '@vernal/core/internal';
import type { Container } from '../container.js';
import { drive } from '../engine/driver.js';
import { Plan, planOf } from '../registry/plan.js';
import type { BeanRecord } from '../registry/record.js';
import { isFactoryClass, predictType, typeOfRecord } from '../registry/search/prediction.js';
import { Task, type Work } from '../runtime/task.js';
import { needsCode, restrained } from './dry.js';
import { BeanNode } from './nodes.js';
import { readBean } from './read-bean.js';

/** The beans of a container and what each needs, read from the plans that creation follows. */
export class Graph {
  /** The imports that reading began. Once they have settled, another reading sees more. */
  readonly imports: Promise<void>[] = [];
  readonly #nodes = new Map<BeanRecord, BeanNode>();
  #untyped: string[] | undefined = undefined;
  #innerBeans = 0;

  /** Reads `roots`, and all that they lead to within the container. */
  constructor(
    readonly container: Container,
    roots: readonly BeanRecord[] = container.registry.beans(),
  ) {
    restrained(container, () => {
      for (const record of roots) this.nodeOf(record);
      // The map grows meanwhile, so no bean is read from within another.
      for (const node of this.#nodes.values()) {
        const { record, steps } = node;
        const isOurs = record.container === container && record.definition && !record.isForeign;
        if (isOurs && steps.length === 0) readBean(this, node);
      }
    });
  }

  /** Each bean followed by its inner beans, and those of ancestors that are needed. */
  nodes(): BeanNode[] {
    const all: BeanNode[] = [];
    const add = (node: BeanNode): void => {
      all.push(node);
      node.innerBeans.forEach(add);
    };
    this.#nodes.forEach(add);
    return all;
  }

  nodeOf(record: BeanRecord): BeanNode {
    let node = this.#nodes.get(record);
    if (!node) this.#nodes.set(record, (node = this.predict(createNode(record))));
    return node;
  }

  readInnerBean(node: BeanNode, isOnDemand: boolean): void {
    readBean(this, node, isOnDemand);
  }

  nameInnerBean(): string {
    return `(inner bean)#${++this.#innerBeans}`;
  }

  /** Fills in the node's types. A fault that prevents that is met again when the node is read. */
  predict(node: BeanNode): BeanNode {
    const { record, plan, owner } = node;
    try {
      node.builds = record.isForeign
        ? classOf(record.instance)
        : this.now(predictType(plan, false));
      node.isFactory = record.exists ? record.isFactory : isFactoryClass(node.builds);
      if (!node.isFactory) node.gives = node.builds;
      else if (!owner) node.gives = this.now(typeOfRecord(record, false, false));
    } catch {
      node.gives = undefined;
    }
    return node;
  }

  /** The application's beans that may be of any type, for all that their definitions say. */
  untyped(): string[] {
    return (this.#untyped ??= this.container
      .lineage()
      .flatMap(({ registry }) => registry.beans().filter((record) => this.#isUntyped(record)))
      .map(({ name }) => name));
  }

  /** The result of one of the engine's searches. The only thing that it can wait for is a module. */
  now<T>(work: Work<T>): T {
    const task = new Task(this.container, work, drive);
    if (task.state !== 'running') return task.take();
    this.imports.push(task.settled);
    throw needsCode('It needs a module that has not been imported.');
  }

  #isUntyped(record: BeanRecord): boolean {
    if (record.exists) return false;
    const { gives, plan, isFactory } = this.predict(createNode(record));
    const { abstract, role = 'application', factory, factoryMethod, class: name } = plan.definition;
    if (abstract || role !== 'application' || (gives && gives !== Object)) return false;
    const isComputed = typeof name === 'string' && name.includes('#{');
    return isFactory || isComputed || Boolean(factory ?? factoryMethod);
  }
}

function createNode(record: BeanRecord): BeanNode {
  try {
    const isDefined = record.definition && !record.isForeign;
    return new BeanNode(record, isDefined ? planOf(record) : new Plan(record, {}));
  } catch (error) {
    const node = new BeanNode(record, new Plan(record, { source: record.definition?.source }));
    node.steps.push({ severity: 'error', isRefusal: true, thrown: () => error });
    return node;
  }
}
