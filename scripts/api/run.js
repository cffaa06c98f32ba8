// Writes a report of each public entry to `api/`, or with `--check` compares them. Either way it
// fails on an export with no TSDoc, and on a type that users meet but cannot import.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { root } from '../support/workspace.js';
import { extractReports } from './extract.js';

const { check } = parseArgs({ options: { check: { type: 'boolean' } } }).values;
const folder = join(root, 'api');

function write(reports) {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  for (const { file, text } of reports) writeFileSync(join(folder, file), text);
}

function compare(reports) {
  const read = (file) => readFileSync(join(folder, file), 'utf8').replaceAll('\r\n', '\n');
  const kept = new Map(readdirSync(folder).map((file) => [file, read(file)]));
  const found = new Map(reports.map(({ file, text }) => [file, text]));
  return [...new Set([...kept.keys(), ...found.keys()])]
    .filter((file) => kept.get(file) !== found.get(file))
    .map(
      (file) => `${basename(folder)}/${file} is out of date. Run 'npm run api', and read the diff.`,
    );
}

const reports = extractReports();
const faults = reports.flatMap((report) => report.faults);
if (check) faults.push(...compare(reports));
else write(reports);

for (const fault of faults) console.error(fault);
console.log(
  `${reports.length} API reports ${check ? 'compared' : 'written'}, ${faults.length} faults`,
);
process.exitCode = faults.length > 0 ? 1 : 0;
