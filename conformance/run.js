// npm run conformance -- <set> [folder]
import { resolve } from 'node:path';
import { check, readCases, SETS } from './cases.js';

function refuse(reason) {
  console.error(`${reason}\nUsage: npm run conformance -- <${SETS.join('|')}> [folder]`);
  process.exit(2);
}

const [set, given] = process.argv.slice(2);
if (!SETS.includes(set)) refuse(set ? `There is no set named '${set}'.` : 'Name a set.');

// npm runs scripts from the project's root; INIT_CWD is where the command was typed.
const folder = given && resolve(process.env.INIT_CWD ?? '.', given);
let cases;
try {
  cases = readCases(set, folder);
} catch (error) {
  refuse(error.message);
}
if (cases.length === 0) refuse(`${folder} holds no cases in *.jsonl files.`);

let failed = 0;
for (const testCase of cases) {
  const difference = await check(set, testCase, folder);
  if (difference === undefined) continue;
  failed++;
  console.log(`${testCase.id}\n  ${difference}`);
}
console.log(`${cases.length - failed} passed, ${failed} failed`);
process.exitCode = failed === 0 ? 0 : 1;
