import { readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, loadavg, machine, totalmem, type } from 'node:os';
import { libraries } from '../suite/define.js';
import { describeOtherNode } from './compile-cache.js';

const PAGE = new URL('../../docs/performance.md', import.meta.url);

function versionOf(name) {
  const manifest = new URL(`../node_modules/${name}/package.json`, import.meta.url);
  return JSON.parse(readFileSync(manifest, 'utf8')).version;
}

/** The machine, the settings and the peers' versions, as a Markdown list. */
export function describeRun({ rounds, duration }) {
  const memory = Math.round(totalmem() / 2 ** 30);
  const peers = Object.values(libraries)
    .filter((library) => library.package)
    .map((library) => `${library.title} ${versionOf(library.package)}`);
  return [
    `- Machine: ${cpus()[0].model.trim()}, ${availableParallelism()} cores, ${memory} GiB, ${type()} on ${machine()}, with a load average of ${loadavg()[1].toFixed(1)}.`,
    `- Run: Node ${process.versions.node}, ${rounds} ${rounds === 1 ? 'round' : 'rounds'}, ${duration} ms of warm-up and of timing for each loop.`,
    ...describeOtherNode(),
    `- Peers: ${peers.join(', ')}.`,
  ].join('\n');
}

/** Puts each text between the page's `<!-- bench:name -->` and the next `<!-- /bench -->`. */
export function writePage(texts) {
  let page = readFileSync(PAGE, 'utf8');
  for (const [name, text] of texts) {
    const marker = `<!-- bench:${name} -->`;
    const start = page.indexOf(marker);
    const end = page.indexOf('<!-- /bench -->', start);
    if (start < 0 || end < 0) throw new Error(`docs/performance.md has no place for ${marker}.`);
    page = `${page.slice(0, start)}${marker}\n\n${text}\n\n${page.slice(end)}`;
  }
  writeFileSync(PAGE, page);
}
