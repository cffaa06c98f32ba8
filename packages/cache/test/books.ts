import { Cacheable, CacheEvict, CachePut } from '@vernal/cache';
import type { Gate } from './support.js';

/** A service on a table. A load reads its row first, and then waits at `gate` if one is set. */
export class Books {
  rows = new Map<string, unknown>([
    ['a', 'old'],
    ['b', 'other'],
  ]);
  loads = 0;
  gate: Gate | undefined = undefined;

  @Cacheable('books')
  async find(id: string) {
    this.loads++;
    const [row, gate] = [this.rows.get(id), this.gate];
    this.gate = undefined;
    await gate?.pass();
    if (row instanceof Error) throw row;
    return row;
  }

  @CachePut('books', { key: (id) => id })
  async put(id: string, row: unknown) {
    this.rows.set(id, row);
    return row;
  }

  @CacheEvict('books', { key: '#a0' })
  async evict(id: string, row: unknown) {
    this.rows.set(id, row);
  }

  @CacheEvict('books', { allEntries: true })
  async clear(id: string, row: unknown) {
    this.rows.set(id, row);
  }
}

export const CHANGES = ['put', 'evict', 'clear'] as const;
