import { parseArgs } from 'node:util';
import { libraries } from '../suite/define.js';
import { cases, sections } from '../suite/index.js';

const USAGE = `Usage: npm run bench -- [case or section ...] [options]

  --only <a,b>    measure only these libraries
  --quick         one short round
  --rounds <n>    processes for each library and case (default: 5)
  --write         put the tables into docs/performance.md
  --help          show this

Sections:  ${Object.keys(sections).join(', ')}
Cases:     ${cases.map((it) => it.name).join(', ')}
           A name that ends in a slash, such as scope/, is that case and all its variants.
Libraries: ${Object.keys(libraries).join(', ')}`;

const OPTIONS = {
  only: { type: 'string' },
  quick: { type: 'boolean' },
  rounds: { type: 'string' },
  write: { type: 'boolean' },
  help: { type: 'boolean' },
};

function casesNamed(name) {
  const found = Object.hasOwn(sections, name)
    ? sections[name]
    : cases.filter((it) => it.name === name || `${it.module}/` === name);
  if (found.length === 0) throw new Error(`No case or section is named '${name}'.`);
  return found;
}

function parse(args) {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  const only = values.only?.split(',') ?? Object.keys(libraries);
  const unknown = only.find((name) => !Object.hasOwn(libraries, name));
  if (unknown !== undefined) throw new Error(`No library is named '${unknown}'.`);
  const rounds = Number(values.rounds ?? (values.quick ? 1 : 5));
  if (!Number.isInteger(rounds) || rounds < 1) throw new Error('--rounds takes a count from 1.');
  if (values.write && (values.only || positionals.length > 0)) {
    throw new Error('--write needs every case and library, so that the page shows one run.');
  }
  const chosen = positionals.length > 0 ? [...new Set(positionals.flatMap(casesNamed))] : cases;
  if (!chosen.some((it) => it.libraries.some((library) => only.includes(library)))) {
    throw new Error('None of these libraries takes part in these cases.');
  }
  return { ...values, chosen, only, rounds, duration: values.quick ? 150 : 400 };
}

/** What the command line asks for. Ends the process if that is help, or makes no sense. */
export function readOptions(args) {
  try {
    const options = parse(args);
    if (!options.help) return options;
    console.log(USAGE);
    return process.exit(0);
  } catch (error) {
    console.error(`${error.message}\n\n${USAGE}`);
    return process.exit(2);
  }
}
