// What a test takes from the harness. Call these at the top level of a test file: each removes what
// it made when the file's tests, and its own `afterAll` hooks, have run.
import { randomUUID } from 'node:crypto';
import { tmpdir } from 'node:os';
import pg from 'pg';
import { afterAll } from 'vitest';
import { RedisServer } from './redis-server.js';

export { freePort } from './ports.js';

async function queryOnce(url, sql, values) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(sql, values)).rows;
  } finally {
    await client.end();
  }
}

/**
 * Creates an empty database. `query(sql, values)` gives the rows of one statement, on a connection
 * of its own, so it sees only what was committed.
 */
export async function freshDatabase() {
  const server = process.env.DATABASE_URL;
  const name = `test_${randomUUID().replaceAll('-', '')}`;
  await queryOnce(server, `create database ${name}`);
  afterAll(() => queryOnce(server, `drop database ${name} with (force)`));
  const url = new URL(name, server).href;
  return { name, url, query: (sql, values) => queryOnce(url, sql, values) };
}

/** Starts a Redis that no other file uses, which a test may `stop`, `start`, `pause` and `resume`. */
export async function ownRedis() {
  const redis = new RedisServer(tmpdir());
  afterAll(() => redis.stop());
  await redis.start();
  return redis;
}
