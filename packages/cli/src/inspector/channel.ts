import type { Findings } from '../application/findings.js';

/**
 * Gives the function that sends to the command, and hides it from the application, which might
 * take it for a process manager's.
 */
export function takeChannel(): (news: Findings) => Promise<void> {
  const send = process.send!.bind(process);
  process.send = undefined;
  // If the command is killed, the application must not live on.
  process.on('disconnect', () => process.exit(1));
  // The listener would keep the process alive, and so hide a promise that can never settle.
  process.channel!.unref();
  return (news) => new Promise((resolve) => send(news, undefined, undefined, () => resolve()));
}
