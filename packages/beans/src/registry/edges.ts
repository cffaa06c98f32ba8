import type { BeanRecord } from './record.js';

/** Most beans have a few edges, and a short array is a third the size of a `Set`. */
export type Edges = readonly BeanRecord[] | Set<BeanRecord>;

export const NO_EDGES: Edges = [];

const MOST_IN_AN_ARRAY = 32;

export function isEmpty(edges: Edges): boolean {
  return (edges instanceof Set ? edges.size : edges.length) === 0;
}

export function has(edges: Edges, record: BeanRecord): boolean {
  return edges instanceof Set ? edges.has(record) : edges.includes(record);
}

export function added(edges: Edges, record: BeanRecord): Edges {
  if (edges instanceof Set) return edges.add(record);
  const { length } = edges;
  if (length >= MOST_IN_AN_ARRAY) return new Set(edges).add(record);
  // Allocated at its exact size: `push` would reserve room for seventeen.
  const grown = new Array<BeanRecord>(length + 1);
  for (let index = 0; index < length; index++) {
    if (edges[index] === record) return edges;
    grown[index] = edges[index]!;
  }
  grown[length] = record;
  return grown;
}

export function removed(edges: Edges, record: BeanRecord): Edges {
  if (!(edges instanceof Set)) return edges.filter((other) => other !== record);
  edges.delete(record);
  return edges;
}

/** The ends of all edges on from a record, but for those that lie beyond one that `blocks`. */
export function* reach(
  start: BeanRecord,
  edges: 'dependencies' | 'dependents',
  blocks?: (record: BeanRecord) => boolean,
): Generator<BeanRecord> {
  const reached = new Set([start]);
  for (const record of reached) {
    if (blocks?.(record)) continue;
    for (const next of record[edges]) {
      yield next;
      reached.add(next);
    }
  }
}
