import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { generate } from '../application/load.js';
import { median } from '../harness/measure.js';

const MAIN = fileURLToPath(new URL('../application/main.js', import.meta.url));
const PAIRS = 5;
// Node would parse those certificates as it starts, which takes longer than what is measured here.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

/** The nanoseconds of CPU that a process uses. It inherits flags such as `--cpu-prof`. */
function cpuTimeOf(...args) {
  const output = execFileSync(process.execPath, [...process.execArgv, MAIN, ...args], { env });
  return Number(output) * 1000;
}

export async function measure({ library }) {
  const module = await generate('services', 50);
  const differences = Array.from({ length: PAIRS }, () => cpuTimeOf(library, module) - cpuTimeOf());
  return { time: median(differences) };
}
