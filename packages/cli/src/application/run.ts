import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import { CommandError, wrongCall } from '../call/errors.js';
import type { Call } from '../call/parse.js';
import { failureIn, tooSlow, type Findings } from './findings.js';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** How long past the timeout the process has to undo a start, and to say what it waited for. */
const GRACE_SECONDS = 5;

/**
 * Runs the application in a process of its own, whose stdout is this one's stderr. So nothing that
 * it prints, leaves open or does to its process can spoil the command's output or keep it running.
 */
export async function runApplication(call: Call): Promise<Findings> {
  const child = fork(new URL('inspector.js', import.meta.url), [JSON.stringify(call)], {
    stdio: ['inherit', 2, 2, 'ipc'],
  });
  let findings: Findings = {};
  const deadline = setTimeout(() => child.kill('SIGKILL'), (call.timeout + GRACE_SECONDS) * 1000);
  child.on('message', (news: Findings) => {
    findings = { ...findings, ...news };
    if (news.phase) deadline.refresh();
  });
  const ending = await waitForEnd(child).finally(() => clearTimeout(deadline));
  if (findings.wrongCall) throw wrongCall(findings.wrongCall);
  if (findings.isComplete || findings.failure) return findings;
  const fault = child.killed
    ? { code: 'TIMED_OUT', message: tooSlow(call.timeout) }
    : { code: 'PROCESS_ENDED', message: `The application ended its process, with ${ending}.` };
  return { ...findings, failure: failureIn(findings.phase ?? 'load', fault) };
}

/** Says how the process ended. A signal is passed on, so that a started application can close. */
async function waitForEnd(child: ChildProcess): Promise<string> {
  let received: NodeJS.Signals | undefined;
  const passOn = (signal: NodeJS.Signals): void => void child.kill((received = signal));
  for (const signal of SIGNALS) process.on(signal, passOn);
  const [code, signal] = await once(child, 'close');
  for (const signal of SIGNALS) process.off(signal, passOn);
  if (received) throw new CommandError('Interrupted.', 128 + constants.signals[received]);
  return signal ? `the signal ${signal}` : `exit code ${code}`;
}
