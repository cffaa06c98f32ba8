// The process that the application runs in. It reports to `runApplication`, and then exits.
import type { ApplicationContext } from '@vernal/context';
import { CommandError } from '../call/errors.js';
import type { Call } from '../call/parse.js';
import { failureIn } from '../application/findings.js';
import { takeChannel } from './channel.js';
import { explain, explainFailureToLoad, hidesItsPlace } from './explain.js';
import { loadContext } from './load-context.js';
import { Phases } from './phases.js';

const call: Call = JSON.parse(process.argv[2]!);
const send = takeChannel();
const phases = new Phases(call.timeout, (phase) => send({ phase }));

async function inspect(context: ApplicationContext): Promise<void> {
  // This also reads the files whose definitions `describe` needs.
  await send({ problems: await context.validate() });
  // For `report`, this is what there is to show if the start fails.
  if (call.command !== 'check') await send({ description: context.describe() });
}

async function start(context: ApplicationContext, signal: AbortSignal): Promise<void> {
  context.registerShutdownHook();
  await context.refresh({ signal });
  await send({ description: context.describe() });
}

async function run(): Promise<void> {
  const context = await phases.run('load', () => loadContext(call));
  await phases.run('inspect', () => inspect(context));
  if (call.command !== 'report') return;
  await phases.runAbortable('start', (signal) => start(context, signal));
  await phases.run('close', () => context.close());
}

try {
  await run();
  await send({ isComplete: true });
} catch (error) {
  const describe = phases.current === 'load' ? explainFailureToLoad : explain;
  if (error instanceof CommandError) await send({ wrongCall: error.message });
  else await send({ failure: failureIn(phases.current, describe(error)) });
  if (hidesItsPlace(error)) {
    process.removeAllListeners('uncaughtException');
    throw error;
  }
}
process.exit();
