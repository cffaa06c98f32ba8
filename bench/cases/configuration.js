import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Environment, MapPropertySource } from '@vernal/core';
import { loadEnvironment } from '@vernal/core/config';
import * as v from 'valibot';
import * as z from 'zod';
import { median } from '../harness/measure.js';

const RUNS = 5;
const READS = 20_000;

const lines = (count, lineAt, separator = '\n') =>
  Array.from({ length: count }, (_, at) => lineAt(at)).join(separator);
const readsLast = (environment, count) =>
  assert.equal(environment.getProperty(`map.key${count - 1}`, Number), count - 1);
const flatKeys = (count) => lines(count, (at) => `map.zone.key${at}=${at}`);
const bindsAll = (schema) => (environment, count) => {
  const record = environment.bind('map', schema);
  assert.equal(Object.keys(record).length, count);
  assert.equal(record[`zone.key${count - 1}`], count - 1);
};

/** Each has a file's name, its text at a size, and a use of it that checks the result. */
const INPUTS = {
  yaml: ['application.yaml', (n) => `map:\n${lines(n, (at) => `  key${at}: ${at}`)}`, readsLast],
  json: [
    'application.json',
    (n) => `{"map":{${lines(n, (at) => `"key${at}":${at}`, ',')}}}`,
    readsLast,
  ],
  properties: ['application.properties', (n) => lines(n, (at) => `map.key${at}=${at}`), readsLast],
  merges: [
    'application.yaml',
    (n) => `base: &base { port: 80 }\n${lines(n, (at) => `site${at}: { <<: *base }`)}`,
    (environment, n) => assert.equal(environment.getProperty(`site${n - 1}.port`), '80'),
  ],
  described: ['application.properties', flatKeys, bindsAll(z.record(z.string(), z.number()))],
  probed: ['application.properties', flatKeys, bindsAll(v.record(v.string(), v.number()))],
  documents: [
    'application.yaml',
    (n) => lines(n, (at) => `map.zone.key${at}: ${at}`, '\n---\n'),
    (environment, n) => {
      bindsAll(z.record(z.string(), z.number()))(environment, n);
      for (let at = 0; at < n; at++) assert(environment.containsProperty(`map.zone.key${at}`));
    },
  ],
  dotenv: [
    '.env',
    (n) => `CERTIFICATES="${lines(n, () => 'A'.repeat(64))}"`,
    (environment, n) => assert.equal(environment.getProperty('certificates').length, n * 65 - 1),
  ],
};

/** Processor time in nanoseconds, which other work on the machine disturbs less than the clock. */
function costOf(work, repeats) {
  const before = process.cpuUsage();
  for (let done = 0; done < repeats; done++) work();
  const { user, system } = process.cpuUsage(before);
  return ((user + system) * 1000) / repeats;
}

/** One read from the process's own variables and a file, with so many more variables set. */
function costOfRead(variables) {
  for (let at = 0; at < variables; at++) process.env[`SERVICE_${at}_PORT`] = '80';
  const environment = new Environment();
  environment.propertySources.addLast(new MapPropertySource('file', { 'map.pool-size': 5 }));
  const read = () => assert.equal(environment.getProperty('map.pool-size', Number), 5);
  return median(Array.from({ length: RUNS }, () => costOf(read, READS)));
}

export function measure({ variant: { input, size } }) {
  if (input === 'read') return { small: costOfRead(size), large: costOfRead(size * 10) };
  const [name, textOf, use] = INPUTS[input];
  const folder = mkdtempSync(join(tmpdir(), 'vernal-bench-'));
  const loaderOf = (count) => {
    const directory = mkdtempSync(join(folder, 'size-'));
    writeFileSync(join(directory, name), textOf(count));
    return () => use(loadEnvironment({ directory, args: [], env: {} }), count);
  };
  try {
    const [small, large] = [loaderOf(size), loaderOf(size * 10)];
    large();
    // The small input is loaded ten times, so that both sizes pay for the garbage that they leave.
    const runs = Array.from({ length: RUNS }, () => [costOf(small, 10), costOf(large, 1)]);
    return { small: median(runs.map(([it]) => it)), large: median(runs.map(([, it]) => it)) };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
