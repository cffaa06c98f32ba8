import { statSync, type Stats } from 'node:fs';
import { dirname, extname, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { wrongCall } from './errors.js';

export type Command = 'check' | 'graph' | 'report';

/** A command line that has been checked. Its paths are as the user wrote them. */
export interface Call {
  readonly command: Command;
  readonly entry: string;
  readonly isXml: boolean;
  readonly classes?: string;
  readonly tsconfig?: string;
  readonly profiles: readonly string[];
  /** In seconds. */
  readonly timeout: number;
  /** Whether a warning fails `check`. */
  readonly strict: boolean;
  readonly format: string;
  readonly output?: string;
  readonly focus?: string;
  readonly depth: number;
  readonly applicationArguments: readonly string[];
}

const OPTIONS = {
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
  profile: { type: 'string', short: 'p', multiple: true },
  classes: { type: 'string' },
  tsconfig: { type: 'string' },
  timeout: { type: 'string' },
  strict: { type: 'boolean' },
  format: { type: 'string', short: 'f' },
  json: { type: 'boolean' },
  output: { type: 'string', short: 'o' },
  focus: { type: 'string' },
  depth: { type: 'string' },
} as const;

type Parsed = ReturnType<typeof parseArgs<{ options: typeof OPTIONS; allowPositionals: true }>>;
type Values = Parsed['values'];

const COMMON_OPTIONS = ['profile', 'classes', 'tsconfig', 'timeout'];

/** The first format of each is its default. */
const COMMANDS: Record<Command, { options: string[]; formats: string[] }> = {
  check: { options: ['strict', 'format', 'json'], formats: ['text', 'json'] },
  graph: {
    options: ['format', 'json', 'output', 'focus', 'depth'],
    formats: ['mermaid', 'dot', 'svg', 'json'],
  },
  report: { options: ['output'], formats: ['html'] },
};

const FORMAT_BY_EXTENSION: Partial<Record<string, string>> = {
  '.dot': 'dot',
  '.gv': 'dot',
  '.svg': 'svg',
  '.json': 'json',
};

/** A day. A timer cannot be set for much longer. */
const MAX_TIMEOUT = 86_400;

const SEE_HELP = "See 'vernal --help'.";
const either = new Intl.ListFormat('en-GB', { type: 'disjunction' });

/** Reads a command line, and refuses whatever it would otherwise have to ignore. */
export async function parseCall(args: readonly string[]): Promise<Call | 'help' | 'version'> {
  const end = args.includes('--') ? args.indexOf('--') : args.length;
  const { values, positionals } = tokenize(args.slice(0, end));
  if (values.help || positionals[0] === 'help') return 'help';
  if (values.version) return 'version';
  const command = commandOf(positionals[0], values);
  const entry = entryOf(command, positionals.slice(1));
  const isXml = /\.xml$/i.test(entry);
  const { classes, tsconfig, focus } = values;
  if (classes !== undefined && !isXml) throw wrongCall('--classes is only for an XML entry.');
  return {
    command,
    entry,
    isXml,
    classes: classes && existingFile(classes),
    tsconfig: tsconfig && existingFile(tsconfig),
    profiles: profilesOf(values),
    timeout: await timeoutOf(values),
    strict: values.strict ?? false,
    format: formatOf(command, values),
    output: outputOf(values, [entry, classes, tsconfig]),
    focus,
    depth: depthOf(values),
    applicationArguments: args.slice(end + 1),
  };
}

/** Node's strict mode is not used, since its advice on `--` would mislead here. */
function tokenize(args: string[]): Parsed {
  const { values, positionals, tokens } = parseArgs({
    args,
    options: OPTIONS,
    strict: false,
    tokens: true,
  });
  const seen = new Set<string>();
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const { name, rawName, value, inlineValue } = token;
    if (!Object.hasOwn(OPTIONS, name)) {
      throw wrongCall(`There is no option ${rawName}. ${SEE_HELP}`);
    }
    if (OPTIONS[name as keyof typeof OPTIONS].type === 'boolean') {
      if (value !== undefined) throw wrongCall(`${rawName} takes no value.`);
    } else if (!value || (!inlineValue && value.startsWith('-'))) {
      throw wrongCall(`${rawName} needs a value.`);
    } else if (seen.has(name) && name !== 'profile') {
      throw wrongCall(`--${name} is given twice.`);
    }
    seen.add(name);
  }
  return { values: values as Values, positionals };
}

function commandOf(name: string | undefined, values: Values): Command {
  if (name === undefined || !Object.hasOwn(COMMANDS, name)) {
    const fault = name === undefined ? 'A command is needed' : `There is no command '${name}'`;
    throw wrongCall(`${fault}: use ${either.format(Object.keys(COMMANDS))}. ${SEE_HELP}`);
  }
  const known = [...COMMON_OPTIONS, ...COMMANDS[name as Command].options];
  const stray = Object.keys(values).find((option) => !known.includes(option));
  if (stray) throw wrongCall(`'${name}' has no option --${stray}. ${SEE_HELP}`);
  return name as Command;
}

function entryOf(command: Command, [entry, surplus]: string[]): string {
  if (!entry) throw wrongCall(`An entry is needed, as in 'vernal ${command} src/application.ts'.`);
  if (surplus !== undefined) throw wrongCall(`'${surplus}' is one argument too many. ${SEE_HELP}`);
  if (/\.(xml|[cm]?[jt]s|[jt]sx)$/i.test(existingFile(entry))) return entry;
  throw wrongCall(`'${entry}' is not a JavaScript, TypeScript or XML file.`);
}

function profilesOf({ profile = [] }: Values): string[] {
  const names = profile.flatMap((list) => list.split(',')).map((name) => name.trim());
  if (names.includes('')) throw wrongCall('--profile has an empty name.');
  return names;
}

async function timeoutOf({ timeout = '60' }: Values): Promise<number> {
  const seconds = Number.isNaN(Number(timeout)) ? await secondsIn(timeout) : Number(timeout);
  if (seconds > 0 && seconds <= MAX_TIMEOUT) return seconds;
  throw wrongCall(
    `--timeout takes seconds or a duration such as 2m, above 0 and up to a day, not '${timeout}'.`,
  );
}

/** It is `NaN` for text that is no duration. The container is loaded only when it is needed. */
async function secondsIn(duration: string): Promise<number> {
  const { ConversionService } = await import('@vernal/context');
  try {
    return (new ConversionService().convert(duration, 'duration') ?? NaN) / 1000;
  } catch {
    return NaN;
  }
}

function depthOf({ depth, focus }: Values): number {
  if (depth === undefined) return 1;
  if (focus === undefined) throw wrongCall('--depth needs --focus.');
  if (/^[1-9]\d*$/.test(depth)) return Number(depth);
  throw wrongCall(`--depth takes a whole number from 1, not '${depth}'.`);
}

function formatOf(command: Command, { format, json, output = '' }: Values): string {
  const { formats } = COMMANDS[command];
  if (json && format && format !== 'json') {
    throw wrongCall(`--json and --format ${format} ask for different things.`);
  }
  if (format && !formats.includes(format)) {
    throw wrongCall(`'${command}' has no format '${format}': use ${either.format(formats)}.`);
  }
  const implied = json ? 'json' : FORMAT_BY_EXTENSION[extname(output).toLowerCase()];
  return format ?? formats.find((it) => it === implied) ?? formats[0]!;
}

/** Checked now, so that the application is not started for nothing. */
function outputOf({ output }: Values, inputs: (string | undefined)[]): string | undefined {
  if (output === undefined) return undefined;
  if (statOf(output)?.isDirectory()) throw wrongCall(`'${output}' is a folder, not a file.`);
  if (!statOf(dirname(output))?.isDirectory()) {
    throw wrongCall(`There is no folder '${dirname(output)}' to write to.`);
  }
  if (inputs.some((input) => input && resolve(input) === resolve(output))) {
    throw wrongCall(`--output would overwrite '${output}', which is an input.`);
  }
  return output;
}

function existingFile(path: string): string {
  const stats = statOf(path);
  if (!stats) throw wrongCall(`There is no file '${path}'.`);
  if (stats.isDirectory()) throw wrongCall(`'${path}' is a folder, not a file.`);
  return path;
}

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch (error) {
    throw wrongCall(`'${path}' cannot be reached: ${(error as Error).message}`);
  }
}
