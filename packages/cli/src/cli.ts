#!/usr/bin/env node
import { CommandError } from './call/errors.js';
import { HELP, version } from './call/help.js';
import { parseCall } from './call/parse.js';
import { check } from './commands/check.js';
import { graph } from './commands/graph.js';
import { report } from './commands/report.js';
import { stderr, stdout } from './terminal/terminal.js';
import { visibleLines } from './terminal/visible.js';

const COMMANDS = { check, graph, report };

/** Gives the exit code. */
async function run(args: string[]): Promise<number> {
  const call = await parseCall(args);
  if (typeof call === 'object') return COMMANDS[call.command](call);
  stdout.print(call === 'help' ? HELP : version());
  return 0;
}

// A reader such as `head` may leave before the end.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  process.exitCode = await run(process.argv.slice(2));
} catch (error) {
  if (!(error instanceof CommandError)) throw error;
  stderr.print(`${stderr.paint('red', 'vernal:')} ${visibleLines(error.message)}`);
  process.exitCode = error.exitCode;
}
