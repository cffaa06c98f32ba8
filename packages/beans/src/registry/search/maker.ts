import type { Key } from '@vernal/core';
import type { Container } from '../../container.js';
import type { Work } from '../../runtime/task.js';
import type { Plan } from '../plan.js';
import type { BeanRecord } from '../record.js';

/** Creation builds on resolution. These are the only ways in which a search can make a bean. */
export interface Maker {
  /** For a class name, whose expression may name beans. */
  evaluateText(container: Container, text: string, plan: Plan): Work;
  /** The type of a product, which only its `FactoryBean` knows. */
  probeFactory(record: BeanRecord): Work<Key | undefined>;
  /** The `FactoryBean` itself, to ask whether its product is shared. */
  factoryOf(record: BeanRecord): Work;
}
