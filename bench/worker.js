// Measures one library in one case, and prints the figures as JSON: nanoseconds and bytes.
//
//   node --cpu-prof bench/worker.js <case> <library> [milliseconds to time for]

import { cases } from './suite/index.js';

const [name, library, duration = '1000'] = process.argv.slice(2);
const chosen = cases.find((it) => it.name === name);

function refuse(message) {
  console.error(`${message}\nUsage: node bench/worker.js <case> <library> [milliseconds]`);
  process.exit(2);
}

if (!chosen) refuse(`The cases are: ${cases.map((it) => it.name).join(', ')}.`);
if (!chosen.libraries.includes(library)) refuse(`${name} is for: ${chosen.libraries.join(', ')}.`);
if (!(Number(duration) > 0)) refuse(`'${duration}' is not a number of milliseconds.`);
if (!chosen.flags.every((flag) => process.execArgv.includes(flag))) {
  refuse(`${name} must be run by node ${chosen.flags.join(' ')}.`);
}

const { measure } = await import(`./cases/${chosen.module}.js`);
const figures = await measure({ library, variant: chosen.variant, duration: Number(duration) });
console.log(JSON.stringify(figures));
