/** Ends the command with its message, and no stack. */
export class CommandError extends Error {
  constructor(
    message: string,
    readonly exitCode: number = 1,
  ) {
    super(message);
  }

  override get name(): string {
    return 'CommandError';
  }
}

/** The command was called wrongly, so nothing has been learnt about the application. */
export function wrongCall(reason: string): CommandError {
  return new CommandError(reason, 2);
}
